from types import SimpleNamespace

from nullsector_app.web.work.store import Store


def data(digest, megabytes=1):
    return SimpleNamespace(digest=digest, nbytes=megabytes * 1_000_000)


def digests(store, owner):
    return [given.digest for given in store.of(owner)]


def test_an_owner_gets_only_their_own_latest_imports():
    store = Store(10**9)
    for digest in (*"abcdefgh", "a", "i"):
        store.keep("one", data(digest))
    assert digests(store, "one") == [*"cdefgh", "a", "i"]
    assert store.of("two") == []


def test_whoever_keeps_the_most_gives_way():
    store = Store(100_000_000)
    store.keep("modest", data("m", 10))
    for digest in "abcd":
        store.keep("greedy", data(digest, 40))
    assert (digests(store, "modest"), digests(store, "greedy")) == (["m"], ["c", "d"])
    store.keep("late", data("l", 30))
    assert (digests(store, "modest"), digests(store, "greedy")) == (["m"], ["d"])


def test_an_import_is_forgotten_a_day_after_its_last_use(monkeypatch):
    store = Store(10**9)
    clock = SimpleNamespace(monotonic=lambda: hours * 3600)
    monkeypatch.setattr("nullsector_app.web.work.store.time", clock)
    for hours, digest in ((0, "a"), (1, "b"), (20, "a"), (30, "c")):  # noqa: B007
        store.keep("one", data(digest))
    store.forget_old()
    assert digests(store, "one") == ["a", "c"]
