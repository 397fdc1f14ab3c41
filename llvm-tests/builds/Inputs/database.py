"""database.py [FILE COMMAND]...: writes a compile_commands.json for the current directory."""

import json
import sys
from pathlib import Path

entries = [
    {"directory": str(Path.cwd()), "file": file, "command": command}
    for file, command in zip(sys.argv[1::2], sys.argv[2::2], strict=True)
]
Path("compile_commands.json").write_text(json.dumps(entries))
