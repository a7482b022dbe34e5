"""One module for each wire protocol: its frames as pure functions, and the device that reads them."""
