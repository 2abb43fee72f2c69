"""A solver that plays one fault: `faulty_solver.py FAULT PID_FILE`. It answers for `instances.PAIR`."""

import os
import signal
import sys
import time
from pathlib import Path

fault, pid_file = sys.argv[1:3]


def record_pid():
    with Path(pid_file).open("a") as file:
        file.write(f"{os.getpid()}\n")


def show(a, b):
    print(f"v <instantiation> <list> a b </list> <values> {a} {b} </values> </instantiation>", flush=True)


def hang():
    time.sleep(120)


record_pid()
if fault == "invalid-solution":
    print("o 0")
    show(0, 0)
    print("s OPTIMUM FOUND")
elif fault == "out-of-domain":
    show(-3, 0)
elif fault == "garbled-solution":
    print("v <instantiation> <list> a b </list> <values> 1 </values> </instantiation>")
elif fault == "false-unsat":
    print("s UNSATISFIABLE")
elif fault == "false-optimum":
    print("o 7")
    show(0, 7)
    print("s OPTIMUM FOUND")
elif fault == "false-cost":
    print("o 1")
    show(0, 7)
    print("s OPTIMUM FOUND")
elif fault == "false-bound":
    print("b 6", flush=True)
    hang()
elif fault == "bare-claim":
    print("o 1", flush=True)
    hang()
elif fault == "bare-optimum":
    print("o 3\ns OPTIMUM FOUND")
elif fault == "hang":
    hang()
elif fault == "solution-then-hang":
    show(0, 7)
    hang()
elif fault == "solution-on-term":
    signal.signal(signal.SIGTERM, lambda *_: (show(0, 5), sys.exit(0)))
    hang()
elif fault == "solution-then-crash":
    show(0, 7)
    os.kill(os.getpid(), signal.SIGKILL)
elif fault == "crash":
    sys.exit("the licence server is on fire")
elif fault == "silent-exit":
    pass
elif fault == "unsupported":
    print("s UNSUPPORTED no idea what an intension is")
elif fault == "flood":
    while True:
        sys.stdout.write(("c " + "noise " * 200 + "\n") * 1000)
elif fault == "endless-line":
    while True:
        sys.stdout.buffer.write(b"\xff" * 2**20)
elif fault == "memory":
    if os.fork() == 0:  # the memory counts though it is a child's
        record_pid()
        ballast = b"x" * 300 * 2**20
    hang()
elif fault == "ignore-term":
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    hang()
elif fault == "detach":
    ready, tell = os.pipe()
    if os.fork() == 0:
        os.setsid()
        if os.fork() == 0:
            signal.signal(signal.SIGTERM, signal.SIG_IGN)
            record_pid()
            os.write(tell, b".")
            hang()
        os._exit(0)
    os.read(ready, 1)
    show(0, 7)
    hang()
else:
    raise ValueError(fault)
