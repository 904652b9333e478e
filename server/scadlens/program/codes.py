"""The finding codes, and how severe each is unless a setting says otherwise."""

from __future__ import annotations

from enum import StrEnum


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"
    INFO = "info"
    HINT = "hint"


_CODES = {
    Severity.ERROR: """
        syntax-error foreign-operator needs-newer-version assertion-failed input-limit
    """,
    Severity.WARNING: """
        size-mismatch truncated-vector invalid-operands mismatched-comparison chained-comparison
        float-equality not-finite index-out-of-range reversed-range imprecise-bitwise
        missing-file file-encoding unknown-variable unknown-function unknown-module
        used-before-assignment overwritten-variable ineffective-assignment unknown-argument
        invalid-argument
    """,
    Severity.INFO: "version-dependent vector-condition evaluation-limit",
    Severity.HINT: "prefer-exponent unused-variable deprecated unused-ignore",
}
DEFAULT_SEVERITY = {code: severity for severity, codes in _CODES.items() for code in codes.split()}
