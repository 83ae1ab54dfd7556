import pytest

from nullsector.exceptions import InputError, LimitError
from nullsector_app.web.dialogs import transfers
from nullsector_app.web.dialogs.transfers import PIECE_BYTES, Transfers


def test_pieces_come_in_any_order_and_must_all_come():
    shared = Transfers(10**7)
    content = bytes(range(256)) * 5000
    key = shared.start_upload([("../a.ffd", len(content)), ("empty", 0)])
    upload = shared.uploads[key]
    upload.write(0, PIECE_BYTES, content[PIECE_BYTES:])
    upload.write(1, 0, b"")
    with pytest.raises(InputError, match="was lost"):
        upload.files()
    for wrong in ((0, 0, b"short"), (0, 7, content[:PIECE_BYTES]), (2, 0, b""), (1, 0, b"more")):
        with pytest.raises(InputError, match="damaged"):
            upload.write(*wrong)
    for _ in ("once", "again, after a lost answer"):
        upload.write(0, 0, content[:PIECE_BYTES])
    (name, path), (_, empty) = upload.files()
    assert (name, path.read_bytes(), empty.read_bytes()) == ("../a.ffd", content, b"")
    assert path.parent == empty.parent
    shared.end(key)
    assert not path.parent.exists()


def test_each_upload_is_limited_and_so_are_all_together(monkeypatch):
    monkeypatch.setattr(transfers, "_DISK_BYTES", 5_000_000)
    shared = Transfers(3_000_000)
    with pytest.raises(LimitError, match=r"4\.0 MB, and this server takes 3 MB"):
        shared.start_upload([("a", 2_000_000), ("b", 2_000_000)])
    with pytest.raises(LimitError, match="6,000 files"):
        shared.start_upload([("a", 1)] * 6000)
    first = shared.start_upload([("a", 3_000_000)])
    with pytest.raises(LimitError, match="busy"):
        shared.start_upload([("a", 3_000_000)])
    shared.end(first)
    shared.end(shared.start_upload([("a", 3_000_000)]))
