import codecs
import os

import pytest

from workbench.language import limits
from workbench.language.files import UnreadableFile, decode, read_model

TEXT = "// Größe – ½\ntheorem t ⇔ ⊤;\n\tval x = 1;"
LEGACY_TEXT = "// Größe – ½ €\ntheorem t <=> ¬false;\n"


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("text", "mark", "encoding"),
    [
        (TEXT, b"", "utf-8"),
        (TEXT, codecs.BOM_UTF8, "utf-8"),
        (TEXT, codecs.BOM_UTF16_LE, "utf-16-le"),
        (TEXT, codecs.BOM_UTF16_BE, "utf-16-be"),
        (TEXT, b"", "utf-16-le"),
        (TEXT, b"", "utf-16-be"),
        (TEXT, codecs.BOM_UTF32_LE, "utf-32-le"),
        (LEGACY_TEXT, b"", "cp1252"),
    ],
)
def test_each_form_reads_as_the_same_text_and_is_written_back(text, mark, encoding, newline):
    data = mark + text.replace("\n", newline).encode(encoding)
    read, form = decode(data)
    assert read == text
    assert form.encode(read) == data


def test_a_legacy_comment_in_a_utf8_file():
    assert decode("// Größe\n".encode("cp1252") + "⇔".encode())[0] == "// Größe\n⇔"


@pytest.mark.parametrize("newline", [b"\n", b"\r\n"])
def test_a_line_that_is_not_utf8_keeps_its_bytes_until_it_is_edited(newline):
    lines = [b"// " + "状态变量".encode("gbk"), "// Größe".encode("cp1252"), "⇔".encode()]
    text, form = decode(newline.join(lines))
    assert form.encode(text) == newline.join(lines)
    edited = form.encode("∀\n" + text.replace("Größe", "Größen"))
    assert edited.split(newline) == ["∀".encode(), lines[0], "// Größen".encode(), lines[2]]


@pytest.mark.parametrize("encodings", [("cp1252", "utf-8"), ("utf-8", "cp1252", "utf-8")])
def test_lines_that_read_alike_keep_their_own_bytes(encodings):
    data = b"\n".join("// Größe".encode(encoding) for encoding in encodings)
    text, form = decode(data)
    assert form.encode(text) == data


def test_a_line_that_is_not_utf8_keeps_its_bytes_when_it_is_indented_or_copied():
    comment = b"// " + "状态变量".encode("gbk")
    text, form = decode(b" " + comment + " \n⇔".encode())
    shown = text.splitlines()[0].strip(" ")
    assert form.encode(f"\t{shown}\n{shown}") == b"\t" + comment + b"\n" + comment


def test_a_legacy_file_becomes_utf8_only_when_it_must():
    _, form = decode(LEGACY_TEXT.encode("cp1252"))
    assert form.holding(LEGACY_TEXT) == form
    assert form.holding("∀").encode("∀") == "∀".encode()


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda path: None, "no such file"),
        (lambda path: path.mkdir(), "a folder"),
        (lambda path: path.write_bytes(b"\x7fELF\x02\x01\x01\0\0\0\x03\x90" * 9), "binary"),
        (lambda path: path.write_bytes(b" " * (limits.FILE_BYTES + 1)), "larger than the limit"),
        (lambda path: os.symlink(path, path), "can't be read"),
    ],
)
def test_what_is_no_model_says_why(tmp_path, make, words):
    make(tmp_path / "model.txt")
    with pytest.raises(UnreadableFile, match=words):
        read_model(tmp_path / "model.txt")


def test_one_stray_zero_byte_does_not_make_a_file_binary():
    assert decode(TEXT.encode() * 3 + b"\0")[0] == TEXT * 3 + "\0"
