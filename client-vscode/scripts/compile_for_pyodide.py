"""Run by Pyodide, with dist/ as /dist: compiles the server and the modules that it imports."""

import compileall
import importlib
import py_compile
import sys
import zipfile
from pathlib import Path

# Packing and unpacking change the files' times, which the usual byte code is checked against.
UNCHECKED = py_compile.PycInvalidationMode.UNCHECKED_HASH
SCRATCH = Path("/tmp/module.py")

sys.path.append("/dist/server")
sys.dont_write_bytecode = True
for name in ("scadlens.lsp.serve", "scadlens.evaluate.compiler.translator", "tomllib"):
    importlib.import_module(name)
used = {getattr(module, "__file__", None) or "" for module in sys.modules.values()}

compileall.compile_dir("/dist/server/scadlens", quiet=1, invalidation_mode=UNCHECKED)
for file in (file for file in used if file.startswith("/dist/server/")):
    py_compile.compile(file, doraise=True, invalidation_mode=UNCHECKED)

library = next(entry for entry in sys.path if entry.endswith(".zip"))
with (
    zipfile.ZipFile(library) as old,
    zipfile.ZipFile("/dist/pyodide/python_stdlib.zip", "w", zipfile.ZIP_DEFLATED) as new,
):
    for name in old.namelist():
        content = old.read(name)
        if (path := f"{library}/{name}") in used:
            SCRATCH.write_bytes(content)
            py_compile.compile(
                SCRATCH, f"{SCRATCH}c", path, doraise=True, invalidation_mode=UNCHECKED
            )
            new.write(f"{SCRATCH}c", f"{name}c")
        else:
            new.writestr(name, content)
