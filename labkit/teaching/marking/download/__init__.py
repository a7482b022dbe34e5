"""The files of a platform's download, and who sent each."""
