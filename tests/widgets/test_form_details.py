def test_a_refused_constant_stays_marked_while_the_next_is_typed(kernel):
    page = kernel.form()
    page.do("setting", key="gauge_height_difference", text="5 bar")
    view = page.do("setting", key="gravity", text="9,8")
    assert view["badSetting"]["gauge_height_difference"]["text"] == "5 bar"
    assert list(view["badSetting"]) == ["gauge_height_difference"]
    assert "still in use" in view["refused"]
    view = page.do("setting", key="gauge_height_difference", text="0,5")
    assert (view["badSetting"], view["refused"]) == ({}, "")


def test_undo_shows_what_it_changed_in_another_tab(kernel):
    page = kernel.form()
    page.do("cell", table="readings", row=15, column=3, text="60")
    page.do("setting", key="gauge_height_difference", text="0,5")
    page.do("tab", name="results")
    assert page.widget.session.practical.vocabulary.label("gauge_height_difference") in page.do("undo")["told"][0]
    view = page.do("undo")
    assert (view["tab"], view["picked"]["row"]) == ("readings", 15)


def test_series_are_named_by_what_a_student_types(kernel):
    def names(practical):
        return [name for _, name in kernel.form(practical).do("tab", name="readings")["grid"]["windows"]["series"]]

    assert names("kaplan-turbine")[1:3] == ["Plate 2, Guide-vane opening 80 %", "Plate 2, Guide-vane opening 70 %"]
    assert names("elbow-loss")[1] == "Sweep 1, decreasing"


def test_a_column_of_flags_is_headed_in_words(kernel):
    grid = kernel.form("crossflow-turbine").do("tab", name="readings")["grid"]
    assert "Runaway" in [column["label"] for column in grid["columns"]]


def test_the_first_row_of_a_series_renames_all_of_it_and_any_other_row_only_itself(kernel):
    page = kernel.form("francis-turbine")
    page.do("own")
    page.do("paste", table="readings", row=0, column=0, text="50\t1\n50,0\t2\n\t3\n75\t4\n75\t5\n50\t6\n")

    def openings(row, text):
        page.do("cell", table="readings", row=row, column=0, text=text)
        return [cells[0] for cells in page.cells()]

    assert openings(0, "60") == ["60", "60", "", "75", "75", "60"]
    assert openings(4, "80") == ["60", "60", "", "75", "80", "60"]
    page.do("insert", table="readings", row=0)
    assert openings(0, "25") == ["25", "60", "60", "", "75", "80", "60"]
