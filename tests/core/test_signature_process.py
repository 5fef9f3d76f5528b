import os
import time

import pytest

from core import signature_process
from core.signature_process import confined
from formats.confined import MAX_MEMORY, Failed
from formats.messages import Refusal
from formats.signatures import sign_with_pkcs12


def test_each_call_has_a_process_of_its_own():
    assert len({os.getpid(), confined(os.getpid), confined(os.getpid)}) == 3
    assert confined(bytes.upper, b"a" * 3_000_000) == b"A" * 3_000_000


def test_a_refusal_comes_back_and_another_error_keeps_its_text_to_itself():
    with pytest.raises(Refusal, match="not a PKCS#12"):
        confined(sign_with_pkcs12, b"", b"x", "", "", "")
    with pytest.raises(Failed, match=r"^ValueError$"):
        confined(int, "PESEL")


def test_a_call_that_is_greedy_slow_or_crashes_fails_alone(monkeypatch):
    with pytest.raises(Failed, match="MemoryError"):
        confined(bytearray, MAX_MEMORY)
    with pytest.raises(Failed):
        confined(os.abort)
    with monkeypatch.context() as patch, pytest.raises(Failed):
        patch.setattr(signature_process, "MAX_SECONDS", 0.05)
        confined(time.sleep, 600)
    assert confined(len, "abc") == 3
