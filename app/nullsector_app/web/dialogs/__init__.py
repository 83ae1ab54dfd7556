"""The server's side of the dialogs: their answers, their files and the manual."""
