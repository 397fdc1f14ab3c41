"""signalled.py SIGNAL COMMAND...: signals the command once its clang has written to ./started."""

import os
import signal
import subprocess
import sys
from pathlib import Path

number = signal.Signals[sys.argv[1]]
signal.signal(number, signal.SIG_DFL)
with subprocess.Popen(sys.argv[2:], stdin=subprocess.DEVNULL) as command:
    clang = int(Path("started").read_text())
    print("folders before:", len(os.listdir("temporary")), flush=True)
    command.send_signal(number)
    if sys.argv[2] == "nohup":
        Path("resumed").write_text("\n")
print("status:", signal.Signals(-command.returncode).name if command.returncode < 0 else "exit")
print("folders after:", len(os.listdir("temporary")))
print("clang runs:", Path(f"/proc/{clang}").exists())
