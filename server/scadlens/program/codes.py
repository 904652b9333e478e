"""The finding codes, and how severe each is unless a setting says otherwise.

Written by `python3 dev.py generate`, from the rules in `rules/checks/`.
"""

from scadlens.program.severity import Severity

DEFAULT_SEVERITY = {
    "assertion-failed": Severity.ERROR,
    "endless-recursion": Severity.ERROR,
    "foreign-operator": Severity.ERROR,
    "input-limit": Severity.ERROR,
    "needs-newer-version": Severity.ERROR,
    "syntax-error": Severity.ERROR,
    "chained-comparison": Severity.WARNING,
    "file-encoding": Severity.WARNING,
    "float-equality": Severity.WARNING,
    "imprecise-bitwise": Severity.WARNING,
    "index-out-of-range": Severity.WARNING,
    "ineffective-assignment": Severity.WARNING,
    "invalid-argument": Severity.WARNING,
    "invalid-operands": Severity.WARNING,
    "mismatched-comparison": Severity.WARNING,
    "missing-file": Severity.WARNING,
    "not-finite": Severity.WARNING,
    "overwritten-variable": Severity.WARNING,
    "reversed-range": Severity.WARNING,
    "size-mismatch": Severity.WARNING,
    "truncated-vector": Severity.WARNING,
    "unknown-argument": Severity.WARNING,
    "unknown-function": Severity.WARNING,
    "unknown-module": Severity.WARNING,
    "unknown-variable": Severity.WARNING,
    "used-before-assignment": Severity.WARNING,
    "evaluation-limit": Severity.INFO,
    "vector-condition": Severity.INFO,
    "version-dependent": Severity.INFO,
    "deprecated": Severity.HINT,
    "prefer-exponent": Severity.HINT,
    "unused-ignore": Severity.HINT,
    "unused-variable": Severity.HINT,
}
