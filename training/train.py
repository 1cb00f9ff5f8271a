"""Fit one of the networks that look at video to what is painted for it as it learns."""

import argparse
from pathlib import Path

import cv2
import numpy as np
import torch

from training.export import resume
from training.fitting import fit
from training.pen.course import SEGMENTER
from training.pool import Pool, batch_of
from training.tracing.courses import LINES, PEN

COURSES = {"segmenter": SEGMENTER, "lines": LINES, "pen": PEN}
_VALIDATION = 8, 32  # batches, and lessons in each


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("network", choices=COURSES)
    parser.add_argument("-o", "--output", type=Path, required=True, help="the .onnx file")
    parser.add_argument("--start", type=Path, help="an .onnx file to go on from")
    parser.add_argument("--minutes", type=float, default=60)
    parser.add_argument("--rate", type=float, default=0.006)
    parser.add_argument("--seed", type=int, default=1, help="0 is that of the validation set")
    parser.add_argument("--device", default="cpu", help="or cuda")
    parser.add_argument("--batch", type=int, default=8, help="a multiple of eight")
    parser.add_argument("--workers", type=int, default=1, help="processes that paint")
    parser.add_argument("--pool", type=int, default=4000, help="lessons kept; a clip is 1 MB")
    options = parser.parse_args()
    torch.manual_seed(options.seed)
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    cv2.setNumThreads(1)
    course, device = COURSES[options.network], options.device
    lessons = course.paint(np.random.default_rng(0))
    first = batch_of(lessons, _VALIDATION[1])  # before the workers start, as it compiles
    pool = Pool(course.paint, options.seed, options.workers, options.pool, device)
    batches = first, *(batch_of(lessons, _VALIDATION[1]) for _ in range(_VALIDATION[0] - 1))
    validation = [[each.to(device) for each in batch] for batch in batches]
    network = course.network().to(device, memory_format=torch.channels_last)
    if options.start:
        resume(network, options.start, torch.cat([course.planes(e) for e in validation[:3]]))
    schedule = options.batch, options.minutes, options.rate
    fit(network, course, pool, validation, *schedule, options.output)


if __name__ == "__main__":
    main()
