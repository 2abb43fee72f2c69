"""Run many tiny jobs without paying for a JVM or an import of OR-Tools each time."""

import os
import runpy
import signal
import subprocess
import sys
import threading
import traceback
from dataclasses import replace
from pathlib import Path

from sched_model.model import Model
from schedport.compiling.problem import Problem
from schedport.conformance.transcript import Transcript
from schedport.plugin import CompetitionParser, Failure, Status, Unsupported

SECONDS = 20
RUNS_PER_JVM = 150  # each run leaves a shutdown hook, which holds its solver
SLOW_TO_IMPORT = {
    "ortools": "ortools.sat.python.cp_model",
    "pumpkin": "schedport_solvers.pumpkin.engine",
    "z3": "schedport_solvers.z3.engine",
    "cpoptimizer": "schedport_solvers.cpoptimizer.search",
}


class Runner:
    """With `raw`, the plugin's prepare step is left out, which shows the solver's own faults."""

    def __init__(self, backend, scratch, raw=False):
        self.backend, self.scratch, self.raw = backend, scratch, raw
        self.jvm = None
        self.output = []
        self.runs = 0

    def run(self, job):
        transcript = Transcript(Problem(job.path, Model.of(job.instance)))
        try:
            if self.raw:
                path = job.path.rename(job.folder / "instance.xml")
            else:
                path = self.backend.call("schedport_prepare", job=job) or job.path
        except Unsupported as error:
            transcript.note(Failure(str(error), Status.UNSUPPORTED))
            return transcript
        job = replace(job, path=path)
        parse = self.backend.call("schedport_parser", job=job) or CompetitionParser()
        command = [str(word) for word in self.backend.call("schedport_command", job=job)]
        launch = self._in_jvm if "-cp" in command else self._forked
        self.output = launch(command, job.folder)
        for line in self.output:
            for event in parse(line):
                transcript.note(event)
        return transcript

    def _forked(self, command, folder):
        module = command.index("-m") + 1 if command[0] == sys.executable else None
        if self.backend.info.name in SLOW_TO_IMPORT:
            __import__(SLOW_TO_IMPORT[self.backend.info.name])
        sys.stdout.flush()
        if not (child := os.fork()):
            try:
                os.chdir(folder)
                log = os.open("log", os.O_WRONLY | os.O_CREAT)
                os.dup2(log, 1), os.dup2(log, 2)
                signal.alarm(SECONDS)
                if not module:
                    os.execv(command[0], command)
                sys.argv = command[module:]
                runpy.run_module(command[module], run_name="__main__", alter_sys=True)
            except Exception:
                traceback.print_exc()
            finally:
                sys.stdout.flush()
                os._exit(0)
        os.waitpid(child, 0)
        return (folder / "log").read_text(errors="replace").splitlines()

    def _in_jvm(self, command, folder):
        """Needs a JDK from 11 to 23 on the PATH, since `Batch.java` traps `System.exit`."""
        jar, main, *words = command[command.index("-cp") + 1 :]
        self.runs += 1
        if self.runs % RUNS_PER_JVM == 0:
            self.close()
        if self.jvm is None or self.jvm.poll() is not None:
            source = Path(__file__).with_name("Batch.java")
            if not (self.scratch / "Batch.class").exists():
                subprocess.run(["javac", "-d", self.scratch, source], check=True)
            flags = ["-Djava.security.manager=allow", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1"]
            self.jvm = subprocess.Popen(
                ["java", *flags, "-cp", f"{self.scratch}:{jar}", "Batch", main],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                text=True,
            )
        line = "\t".join(words)
        for file in folder.iterdir():
            line = line.replace(file.name, str(file))
        print(line, file=self.jvm.stdin, flush=True)
        watchdog, output = threading.Timer(SECONDS, self.jvm.kill), []
        watchdog.start()
        while (line := self.jvm.stdout.readline()) not in ("", "END OF RUN\n"):
            output.append(line.rstrip("\n"))
        watchdog.cancel()
        if not line:
            self.close()
        return output

    def close(self):
        if self.jvm:
            self.jvm.kill()
            self.jvm.wait()
