"""Nothing is lost: saving, changes on disk, quitting and recovery."""

import codecs
import errno
import os
import stat
from pathlib import Path

import pytest

from tests.tui.user import MODEL
from workbench import saving
from workbench.tui.state.merging import merged_text
from workbench.tui.storage.model_file import ModelFile
from workbench.tui.storage.recovery import Recovery, drafts, fingerprint


def replace_file(path, text):
    path.with_suffix(".new").write_text(text, encoding="utf-8")
    path.with_suffix(".new").replace(path)


@pytest.mark.parametrize(
    ("mark", "encoding", "newline"),
    [
        (b"", "utf-8", "\r\n"),
        (codecs.BOM_UTF8, "utf-8", "\r"),
        (codecs.BOM_UTF16_LE, "utf-16-le", "\n"),
        (b"", "cp1252", "\r\n"),
    ],
)
def test_a_save_keeps_mode_symlink_encoding_and_line_ends(path, mark, encoding, newline):
    target = path.with_name("ciblé 1.txt")
    target.write_bytes(mark + f"// é{newline}".encode(encoding))
    target.chmod(0o640)
    path.symlink_to(target.name)
    file = ModelFile(path)
    file.save(file.text + "// ü\n")
    assert path.is_symlink()
    assert target.read_bytes() == mark + f"// é{newline}// ü{newline}".encode(encoding)
    assert stat.S_IMODE(target.stat().st_mode) == 0o640
    assert sorted(os.listdir()) == [target.name, path.name]


async def test_a_read_only_file_is_written_only_if_the_user_insists(workbench, path):
    async with workbench("old") as user:
        path.chmod(0o444)
        await user.press("b", "ctrl+s")
        await user.sees("is read-only")
        await user.press("enter")
        assert path.read_text() == "old"
        await user.press("ctrl+s", "w")
        assert path.read_text() == "bold"
        assert stat.S_IMODE(path.stat().st_mode) == 0o444


async def test_a_legacy_file_that_gains_a_symbol_becomes_utf8_and_says_so(workbench, path):
    path.write_bytes(b"// \xe9\n")
    async with workbench(None) as user:
        await user.press("∀", "ctrl+s")
        await user.is_told("Saved as UTF-8")
        assert path.read_bytes() == "∀// é\n".encode()


async def test_a_full_disk_keeps_the_file_and_the_text(workbench, path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    async with workbench() as user:
        with monkeypatch.context() as patch:
            patch.setattr(saving.os, "fsync", full)
            await user.press("space", "ctrl+q", "s")
            await user.sees("unsaved .* not saved: no space left on device", "#source")
        assert not user.has_quit
        assert os.listdir() == [path.name]
        assert path.read_text(encoding="utf-8") == MODEL
        await user.press("ctrl+s")
        await user.misses("unsaved|not saved", "#source")
        assert not user.notices
        assert path.read_text(encoding="utf-8") == " " + MODEL


async def test_a_clean_buffer_reloads_with_the_cursor_in_place(workbench, path):
    target = path.parent.parent / "elsewhere.txt"
    target.write_text(MODEL, encoding="utf-8")
    path.symlink_to(target)
    async with workbench(None) as user:
        await user.go_to("6:9")
        replace_file(target, "// one\n// two\n" + MODEL.replace("= 9", "= 8"))
        await user.sees("✗ witness", "#theorems")
        assert user.editor.cursor_location == (7, 8)
        assert "unsaved" not in user.text()


async def test_a_change_under_unsaved_edits_asks(workbench, path):
    async with workbench() as user:
        await user.type("//mine")
        replace_file(path, "theorem theirs ⇔ ⊤;\n")
        await user.sees(r"1 - theorem theirs ⇔ ⊤; 1 \+ //mine.* has changed on disk", "#box")
        await user.press("escape")
        await user.sees("~ theirs stale", "#theorems")
        await user.sees("has changed on disk. Saving shows how", "#source")
        for undecided in ("escape", "enter"):
            await user.press("ctrl+s")
            await user.sees("Keep my edits, and save", "#box")
            await user.press(undecided)
        assert path.read_text(encoding="utf-8") == "theorem theirs ⇔ ⊤;\n"
        assert user.editor.text == "//mine" + MODEL
        user.app.main.files.keep_unsaved()
        assert drafts(path)[0].base != fingerprint("theorem theirs ⇔ ⊤;\n")
        await user.press("ctrl+s")
        replace_file(path, "theorem again ⇔ ⊤;\n")
        await user.sees("1 - theorem again", "#box")
        await user.click("Reload the file")
        await user.sees("✓ again")
        await user.press("ctrl+z")
        assert user.editor.text == "//mine" + MODEL


@pytest.mark.parametrize(
    ("ours", "theirs", "both"),
    [
        ("A b c d", "a b c D e", "A b c D e"),
        ("b c d", "a b x c d", "b x c d"),
        ("A b c d", "A b c D", "A b c D"),
        ("A b c d", "X b c d", None),
        ("A b c d", "a B c d", None),
        ("a b x c d", "a b y c d", None),
        ("a d", "a b x c d", None),
    ],
)
def test_changes_are_merged_only_if_they_lie_apart(ours, theirs, both):
    base, ours, theirs = (text.replace(" ", "\n") for text in ("a b c d", ours, theirs))
    expected = both and both.replace(" ", "\n")
    assert merged_text(base, ours, theirs) == merged_text(base, theirs, ours) == expected


async def test_both_editors_changes_can_be_kept(workbench, path):
    async with workbench() as user:
        await user.type("//mine")
        replace_file(path, MODEL + "// one\n")
        await user.press("ctrl+s")
        await user.sees("Merge both, and save", "#box")
        replace_file(path, "//theirs" + MODEL)
        await user.sees("- //theirs", "#box")
        await user.press("m")
        await user.is_told("has changed again")
        replace_file(path, MODEL + "// two\n")
        await user.press("ctrl+s", "m")
        assert path.read_text(encoding="utf-8") == user.editor.text == f"//mine{MODEL}// two\n"
        await user.press("ctrl+z")
        assert user.editor.text == "//mine" + MODEL


async def test_a_save_never_overwrites_a_change_that_went_unnoticed(workbench, path):
    async with workbench() as user:
        user.app.main.files.file.close()
        await user.type("//mine")
        path.write_text("// theirs\n")
        await user.press("ctrl+s")
        await user.sees("has changed on disk")
        assert path.read_text() == "// theirs\n"
        await user.press("k")
        assert path.read_text(encoding="utf-8") == "//mine" + MODEL


async def test_a_deleted_file_leaves_its_text_to_be_saved(workbench, path):
    async with workbench() as user:
        path.unlink()
        await user.sees("unsaved .* there is no such file", "#source")
        await user.press("ctrl+s")
        await user.misses("no such file")
        assert path.read_text(encoding="utf-8") == MODEL


async def test_200_saves_in_a_burst_end_with_the_last(workbench, path, session):
    async with workbench() as user:
        await user.sees("✓ even", "#theorems")
        for number in range(200):
            replace_file(path, f"theorem t(x:ℕ[999]) ⇔ x ≠ {number};\n")
            if number % 20 == 0:
                await user.sees(f"x = {number}", "#theorems")
        await user.sees("x = 199", "#theorems")
        await user.press(
            "end",
            "left",
            *(
                key
                for _ in range(20)
                for key in ("backspace", "7", "ctrl+s", "backspace", "8", "ctrl+s")
            ),
        )
        await user.sees("x = 198", "#theorems")
        assert user.editor.text == path.read_text(encoding="utf-8")
        assert len(session.worker_pids()) == 2


@pytest.mark.parametrize(("answer", "saved"), [("s", " " + MODEL), ("d", MODEL)])
async def test_quitting_asks_and_leaves_no_recovery_copy(workbench, path, answer, saved):
    async with workbench() as user:
        await user.press("space", "ctrl+q", "escape")
        await user.until(drafts)
        assert not user.has_quit
        await user.press("ctrl+c", answer)
        await user.until(lambda: user.has_quit)
    assert path.read_text(encoding="utf-8") == saved
    assert not drafts()


async def test_unsaved_text_is_private_and_offered_until_it_is_dealt_with(workbench, path):
    async with workbench() as user:
        await user.type("//kept")
        await user.until(lambda: drafts() and drafts()[0].text == "//kept" + MODEL)
    file = drafts()[0].file
    assert [stat.S_IMODE(p.stat().st_mode) for p in (file, file.parent)] == [0o600, 0o700]
    async with workbench("// newer\n") as user:
        await user.sees("never saved. The file has changed since")
        await user.press("a", "ctrl+q")
    async with workbench(None, None) as user:
        await user.sees("model.txt unsaved text")
        await user.press("enter", "r", "ctrl+s")
        await user.sees("1 - // newer", "#box")
        await user.press("k")
    assert path.read_text(encoding="utf-8") == "//kept" + MODEL
    assert not drafts()


def test_two_workbenches_keep_their_own_copies_and_damaged_ones_are_skipped(path):
    first, second = Recovery(path), Recovery(path)
    first.keep("one", "")
    second.keep("two", "")
    drafts(path)[0].file.with_name("damaged.json").write_text('{"text": ')
    assert {draft.text for draft in drafts()} == {"one", "two"}
    second.clear()
    assert [draft.text for draft in drafts(path)] == ["one"]


async def test_the_live_copy_of_another_workbench_is_neither_offered_nor_deleted(workbench, path):
    others = Recovery(path), Recovery(path)
    others[0].keep("//theirs" + MODEL, MODEL)
    others[1].keep(MODEL, "")
    async with workbench() as user:
        await user.is_told("unsaved edits in another workbench")
        assert user.app.screen is user.app.main
        await user.press("space", "ctrl+s", "ctrl+q")
    for draft in drafts(path):
        draft.discard()
    assert [draft.is_live for draft in drafts(path)] == [True, True]
    others[1].clear()
    others[0].release()
    (left,) = drafts(path)
    assert not left.is_live
    left.discard()
    assert not list(left.file.parent.iterdir())


async def test_a_new_path_offers_a_starter_that_is_written_only_on_save(workbench, path):
    async with workbench(None, parameters={"N": 3}) as user:
        await user.sees("doesn't exist yet")
        await user.press("enter")
        await user.sees("N=3 .* ✓ transitive .* ✗ smaller")
        assert not path.exists()
        await user.press("ctrl+s")
        assert "theorem smaller" in path.read_text(encoding="utf-8")


async def test_an_example_opens_as_a_copy_beside_a_file_of_its_name(workbench):
    Path("starter.txt").write_text("mine")
    async with workbench(None, None) as user:
        await user.sees("starter.txt A model to start from.* paper/")
        await user.press("enter", "ctrl+s")
        await user.sees("starter-2.txt .* ✓ transitive")
    assert Path("starter.txt").read_text() == "mine"
    assert Path("starter-2.txt").exists()


async def test_save_as_and_open_switch_files(workbench, path):
    async with workbench() as user:
        await user.type("//new")
        await user.command("save under")
        await user.type("other.txt\n")
        await user.sees("other.txt · N=", "#source")
        assert Path("other.txt").read_text(encoding="utf-8") == "//new" + MODEL
        await user.press("space", "ctrl+o")
        await user.type("model.txt\n")
        await user.press("d")
        await user.sees("model.txt · N=5", "#source")
        assert user.editor.text == MODEL
