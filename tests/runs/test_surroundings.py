"""Interrupts within a save, limits on memory, broken logs, and other programs' state."""

import os
import subprocess
import sys
import textwrap

import numpy as np
import pytest

import bethescan as bs
from bethescan._support.memory import left_in_cgroups
from cases import assert_same, warm_state
from command_line import COMMAND

linux = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's signals and limits")
SCAN = "scan -n 12 -c 2 --temperature 3 --k-index 6 -o out.h5"


def python(code, folder):
    command = [sys.executable, "-c", textwrap.dedent(code)]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=300)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


@linux
def test_500_interrupts_of_a_save_and_a_load_all_arrive_and_damage_nothing(tmp_path):
    code = """
        import os, random, signal, time
        import bethescan as bs
        result = bs.scan(bs.LiebLiniger(n=6, c=2.0).ground_state(), k_index=2, max_evaluations=300)
        calls = [lambda: result.save("a.h5"), lambda: bs.load("a.h5")]
        signal.signal(signal.SIGINT, signal.default_int_handler)
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        lengths, moments, arrived = [], random.Random(0), 0
        for call in calls * 2:
            began = time.monotonic()
            call()
            lengths = [*lengths[-1:], time.monotonic() - began]
        for attempt in range(500):
            try:
                signal.setitimer(signal.ITIMER_REAL, moments.uniform(1e-5, lengths[attempt % 2]))
                calls[attempt % 2]()
                time.sleep(2)
            except KeyboardInterrupt:
                arrived += 1
            assert os.listdir() == ["a.h5"]
            assert attempt % 2 or (bs.load("a.h5").omega == result.omega).all()
        print(arrived)
    """
    assert python(code, tmp_path) == "500\n"


@linux
def test_a_limit_on_address_space_stops_a_run_in_time(tmp_path):
    code = f"""
        import psutil, resource, sys
        from bethescan._cli import main
        cap = psutil.Process().memory_info().vms + 60_000_000
        resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
        sys.stderr = sys.stdout
        sys.exit(main("{SCAN} --max-evaluations 3e6 --max-memory 1e11".split()))
    """
    assert "memory budget" in python(code, tmp_path)
    saved = bs.load(tmp_path / "out.h5")
    assert (saved.stop_reason, saved.evaluations > 1000) == ("max_memory", True)


@pytest.mark.parametrize(
    ("membership", "folder", "names"),
    [
        ("0::/job/step", "", ("memory.max", "memory.current", "inactive_file")),
        (
            "4:cpu,memory:/job/step",
            "memory",
            ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
        ),
    ],
)
def test_every_cgroup_above_the_process_counts_with_its_use(membership, folder, names, tmp_path):
    (tmp_path / "cgroup").write_text(f"3:pids:/other\n{membership}\n")
    for place, limit, used in (("", "max", 0), ("job", 1000, 700), ("job/step", 600, 100)):
        (group := tmp_path / folder / place).mkdir(parents=True, exist_ok=True)
        (group / names[0]).write_text(f"{limit}\n")
        (group / names[1]).write_text(f"{used}\n")
        (group / "memory.stat").write_text(f"anon 1\n{names[2]} 50\n")
    assert list(left_in_cgroups(tmp_path / "cgroup", tmp_path)) == [550, 350]


@linux
@pytest.mark.parametrize("log", ["full", "unread"])
def test_a_broken_log_does_not_end_the_run(log, tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    with open("/dev/full", "w") as full, os.fdopen(writer, "w") as pipe:  # noqa: PTH123
        streams = {"stdout": pipe, "stderr": full if log == "full" else pipe}
        command = [*COMMAND, *SCAN.split(), "--max-evaluations", "2000"]
        assert subprocess.run(command, cwd=tmp_path, **streams).returncode == 0
    assert bs.load(tmp_path / "out.h5").evaluations == 2000


def test_a_progress_bar_leaves_the_start_method_open(tmp_path):
    code = """
        import io, multiprocessing, sys
        import bethescan as bs
        class Terminal(io.StringIO):
            def isatty(self): return True
        sys.stderr = Terminal()
        state = bs.LiebLiniger(n=6, c=2.0).ground_state()
        bs.scan(state, k_index=2, max_evaluations=50, progress=True)
        multiprocessing.set_start_method("spawn")
        print("%|" in sys.stderr.getvalue())
    """
    assert python(code, tmp_path) == "True\n"


def test_a_quench_leaves_no_linear_algebra_to_other_threads(monkeypatch):
    from threadpoolctl import threadpool_info, threadpool_limits

    from bethescan._estimators.quench import analysis

    seen, original = [], analysis.groups

    def watched(*arguments):
        seen.extend(pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas")
        return original(*arguments)

    monkeypatch.setattr(analysis, "groups", watched)
    with threadpool_limits(2):
        bs.quench(bs.LiebLiniger(n=3, c=2.0).ground_state(), c=2.1, basis_size=20, threads=1)
    assert set(seen) == {1}


def test_misaligned_arrays_are_read_correctly():
    result = bs.scan(warm_state(n=9), k_index=2, max_evaluations=300)
    state = result.__getstate__()
    for name, array in state["groups"]["searches"].items():
        shifted = np.frombuffer(b"x" + array.tobytes(), array.dtype, offset=1)
        state["groups"]["searches"][name] = shifted
    copy = bs.Scan.__new__(bs.Scan)
    copy.__setstate__(state)
    np.testing.assert_array_equal(copy.quantum_numbers, result.quantum_numbers)
    assert_same(copy.extend(), result.extend())
