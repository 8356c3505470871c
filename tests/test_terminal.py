from atuad.terminal import plain, plain_console


def test_app_text_cannot_drive_the_terminal(capsys):
    plain_console().print(plain("[red]é😀[/x] :smile: \x1b[2J\x9b\r\n\u202e\udc80"))
    assert capsys.readouterr().out == "[red]é😀[/x] :smile: \\x1b[2J\\x9b\\r\\n\\u202e\\udc80\n"
