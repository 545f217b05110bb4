"""How loading grows with a model's length, and a worker's memory with the number of inputs."""

import time
from pathlib import Path

from workbench.bundled import bundled_folder
from workbench.runner.session import Session, Wanted
from workbench.runner.settings import Method

BLOCK = """\
type T{i} = ℕ[N+{i}%3];
pred below{i}(a:Array[3,T{i}], m:T{i}) ⇔ ∀k:ℕ[2]. a[k] ≤ m;
fun top{i}(a:Array[3,T{i}]): T{i}
  ensures below{i}(a,result);
= max k:ℕ[2]. a[k];
theorem claim{i}(a:Array[3,T{i}], k:ℕ[2]) ⇔ a[k] ≤ top{i}(a) ∧ top{i}(a) ≤ N+{i};
proc count{i}(n:T{i}): T{i} ensures result = n; {{
  var c:T{i} ≔ 0;
  while c < n do invariant c ≤ n; decreases n-c; c ≔ c+1;
  return c; }}
"""


def analysing(session, text):
    began = time.perf_counter()
    assert not session.analyse(text, {}).result().rejected
    return time.perf_counter() - began


def loading(lines):
    """Seconds to parse and check a text that the worker has never seen, and then the same text
    with one more theorem in its middle; the best of three."""
    blocks = [BLOCK.format(i=i) for i in range(lines // BLOCK.count("\n"))]
    text = "val N = 3;\n" + "".join(blocks)
    middle = blocks[len(blocks) // 2]
    edited = text.replace(middle, middle + "theorem added ⇔ N > 0;\n")
    new, again = [], []
    for _ in range(3):
        with Session(1) as session:
            analysing(session, "val warm = 1;")
            new.append(analysing(session, text))
            again.append(analysing(session, edited))
    return min(new), min(again)


def peak_memory(text, name, parameters, native):
    """The worker's largest resident size in MB, and the seconds that the goal took."""
    with Session(1) as session:
        outline = session.analyse(text, parameters).result()
        goal = next(subject.goal for subject in outline.subjects if subject.goal.name == name)
        result = session.check(outline, [Wanted(goal, Method("eval", native=native))])[0].result()
        assert result.verdict == "valid", result
        status = Path(f"/proc/{session.worker_pids()[0]}/status").read_text()
    return int(status.split("VmHWM:")[1].split()[0]) / 1024, result.total_ms / 1000


def main():
    for lines in (1_000, 10_000):
        new, again = loading(lines)
        print(f"loading {lines:6,} lines: {new:.2f} s, and after an edit {again:.3f} s")
    text = (bundled_folder("examples") / "gcd.txt").read_text(encoding="utf-8")
    for native, sizes in ((True, (99, 315, 999)), (False, (31, 99, 315))):
        for size in sizes:
            megabytes, seconds = peak_memory(text, "euclid", {"N": size}, native)
            tier = "machine code" if native else "Python only"
            print(f"{tier:12} {(size + 1) ** 2:9,} inputs: {megabytes:4.0f} MB, {seconds:.2f} s")


if __name__ == "__main__":
    main()
