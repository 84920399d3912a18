"""Results that take longer to work out than most runs last, kept as JSON in the user's cache folder."""

import hashlib
import json
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import platformdirs


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def recalled(file_name: str, subject: str, work_out: Callable[[], Any]) -> Any:
    """What the file holds, if it was written for this subject. Otherwise it is worked out and written anew."""
    path = platformdirs.user_cache_path("chosyn-dsl") / file_name
    with suppress(OSError, ValueError):
        seal, _, text = path.read_text(encoding="ascii").partition("\n")
        if seal == digest(subject + text):  # neither another subject's file, nor one that is damaged
            return json.loads(text)
    text = json.dumps(work_out(), separators=(",", ":"))
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(f"{digest(subject + text)}\n{text}", encoding="ascii")
    return json.loads(text)
