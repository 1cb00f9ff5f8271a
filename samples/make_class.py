"""Three pupils' ink, made from the labels of greeting.mp4 with a few faults planted."""

import json
from pathlib import Path

HERE = Path(__file__).parent

for pupil in ("pupil-1", "pupil-2", "pupil-3"):
    labels = json.loads((HERE / "greeting.json").read_bytes())
    ink = {
        each["char"]: [[point[:2] for point in (*s[:-1:3], s[-1])] for s in each["strokes"]]
        for each in labels["characters"]
    }
    if pupil != "pupil-1":
        ink["世"][:2] = ink["世"][1::-1]
    if pupil == "pupil-3":
        ink["好"][2].reverse()
    records = ({"char": char, "writer": pupil, "strokes": strokes} for char, strokes in ink.items())
    lines = (json.dumps(each, ensure_ascii=False, separators=(",", ":")) for each in records)
    (HERE / "class" / f"{pupil}.jsonl").write_text("\n".join(lines) + "\n", encoding="utf-8")
