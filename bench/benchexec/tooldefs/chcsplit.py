"""BenchExec's tool-info module for chcsplit."""

import os
from collections.abc import Sequence

from benchexec import result  # type: ignore[import-untyped]
from benchexec.tools.template import BaseTool2  # type: ignore[import-untyped]

# As in CHC-COMP, the property holds if the clauses are satisfiable.
VERDICTS: dict[str, str] = {
    "sat": result.RESULT_TRUE_PROP,
    "unsat": result.RESULT_FALSE_PROP,
    "unknown": result.RESULT_UNKNOWN,
}

# The rest is for printing the answer, and for growth between two looks at the memory.
SHARE_OF_TIME = 0.98
SHARE_OF_MEMORY = 0.85


def has_flag(options: Sequence[str], flag: str) -> bool:
    """Tell whether options hold the flag, with or without "=value"."""
    return any(option.partition("=")[0] == flag for option in options)


def limit_flags(rlimits: BaseTool2.ResourceLimits) -> dict[str, str]:
    """Return the flags under which chcsplit answers before BenchExec kills it."""
    flags: dict[str, str] = {}
    seconds: list[float] = []
    if rlimits.cpu_cores:
        flags["--jobs"] = str(rlimits.cpu_cores)
    if rlimits.walltime:
        seconds.append(rlimits.walltime)
    if rlimits.cputime:
        # --timeout goes by the clock, and a long run keeps all its cores busy.
        seconds.append(rlimits.cputime / (rlimits.cpu_cores or os.cpu_count() or 1))
    if seconds:
        flags["--timeout"] = f"{min(seconds) * SHARE_OF_TIME:.2f}s"
    if rlimits.memory:
        flags["--memory"] = f"{int(rlimits.memory * SHARE_OF_MEMORY)}B"
    return flags


class Tool(BaseTool2):
    """Tool info for "chcsplit solve", which preprocesses Horn clauses and runs Z3."""

    # What a cluster copies to its workers, relative to the folder of the executable.
    REQUIRED_PATHS = ("z3",)

    def name(self) -> str:
        return "chcsplit"

    def executable(self, tool_locator: BaseTool2.ToolLocator) -> str:
        return str(tool_locator.find_executable("chcsplit"))

    def version(self, executable: str) -> str:
        return str(self._version_from_tool(executable, line_prefix="chcsplit "))

    def cmdline(
        self,
        executable: str,
        options: list[str],
        task: BaseTool2.Task,
        rlimits: BaseTool2.ResourceLimits,
    ) -> list[str]:
        command = [executable, "solve", *options]
        z3 = os.path.join(os.path.dirname(executable) or os.curdir, "z3")
        if os.path.isfile(z3) and not has_flag(options, "--z3"):
            command += ["--z3", z3]
        for flag, value in limit_flags(rlimits).items():
            if not has_flag(options, flag):
                command += [flag, value]
        return [*command, "--", task.single_input_file]

    def determine_result(self, run: BaseTool2.Run) -> str:
        # The log mixes in standard error, so the verdict need not be its first line.
        verdicts = (VERDICTS[line] for line in run.output if line in VERDICTS)
        verdict = next(verdicts, str(result.RESULT_ERROR))
        # A failed run may quote a solver's void verdict.
        return verdict if run.exit_code.value == 0 else str(result.RESULT_ERROR)
