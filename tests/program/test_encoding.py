import codecs

import pytest
from hypothesis import given
from hypothesis import strategies as st

from scadlens.program.encoding import decode, read_text
from tests.support import echoes_of

TEXT = 'label = "Größe € 5";\r\n'


@pytest.mark.parametrize(
    "codec", ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_a_file_reads_as_it_was_meant(codec):
    assert decode(TEXT.encode(codec)).text == TEXT


@given(st.sampled_from([b"", codecs.BOM_UTF8, codecs.BOM_UTF16_LE, b"a\0b\0"]), st.binary())
def test_any_bytes_come_back_the_same(start, rest):
    text, encoding = decode(start + rest)
    assert encoding.encode(text) == start + rest


def test_a_stray_byte_does_not_garble_the_rest():
    assert decode("größe ".encode() + b"\xe9").text.startswith("größe ")


def test_a_stray_byte_does_not_hide_the_byte_order_mark():
    text, encoding = decode(codecs.BOM_UTF8 + b"// \xe9\xe8\xe0\na = 1;")
    assert text.startswith("// ") and encoding.mark == codecs.BOM_UTF8


def test_a_folder_is_not_read(tmp_path):
    with pytest.raises(OSError, match="it is a folder"):
        read_text(str(tmp_path))


def test_a_stray_byte_has_no_code_point():
    text = decode('echo(ord("é"), ord("€"), ord("'.encode() + b'\xa4"));').text
    assert echoes_of(text) == ["233, 8364, undef"]
