"""Runs the shards of one replay as Spark tasks, and merges them on the driver.

    spark-submit examples/spark_shards.py --shards 100 --out out -- \\
        --jobs jobs.parquet --ec2 prices.parquet,each=series

The current folder, the binary, the inputs and the work folder must have the same paths on the
driver and on every executor.
"""

import argparse
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from pyspark import TaskContext
from pyspark.sql import SparkSession


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--binary", default="spotreplay", help="default: spotreplay on the PATH")
    parser.add_argument("--shards", type=int, required=True, help="the number of Spark tasks")
    parser.add_argument("--out", type=Path, required=True, help="the folder for the merged tables")
    parser.add_argument("--work", type=Path, help="where shards are kept; default: beside --out")
    parser.add_argument("options", nargs="+", help="after --, the options of `spotreplay replay`")
    arguments = parser.parse_args()
    if arguments.shards < 1:
        parser.error(f"--shards: expected at least 1, found {arguments.shards}")
    if has_option(arguments.options, "--out") or has_option(arguments.options, "--shard"):
        parser.error("the driver sets --out and --shard: leave them out after --")
    return arguments


def has_option(options: list[str], name: str) -> bool:
    return any(option.partition("=")[0] == name for option in options)


def run_shard(replay: list[str], index: int, count: int, work: Path, cwd: Path) -> str:
    """Returns the shard's folder. Each attempt has its own, so no two attempts ever meet."""
    task = TaskContext.get()
    assert task is not None, "a shard runs inside a Spark task"
    folder = str(work / f"{index}-{task.taskAttemptId()}")
    command = [*replay, "--shard", f"{index}/{count}", "--out", folder]
    if not has_option(replay, "--threads"):
        command += ["--threads", str(task.cpus())]
    done = subprocess.run(
        command, cwd=cwd, stdin=subprocess.DEVNULL, capture_output=True, errors="replace"
    )
    if done.returncode != 0:
        raise RuntimeError(f"shard {index}/{count} exited with {done.returncode}:\n{done.stderr}")
    return folder


def main() -> int:
    arguments = parse_arguments()
    binary, count, cwd = arguments.binary, arguments.shards, Path.cwd()
    replay = [binary, "replay", *arguments.options]
    parent = (arguments.work or arguments.out.parent).resolve()
    parent.mkdir(parents=True, exist_ok=True)
    work = Path(tempfile.mkdtemp(prefix="spotreplay-shards-", dir=parent))
    # Executors may run as other users: whoever can write to the parent can write here.
    shutil.copymode(parent, work)

    try:
        with SparkSession.builder.appName("spotreplay").getOrCreate() as spark:
            shards = spark.sparkContext.parallelize(range(1, count + 1), count)
            # Spark returns one result for each task, however many attempts it made.
            folders = shards.map(lambda index: run_shard(replay, index, count, work, cwd)).collect()
    except BaseException:
        shutil.rmtree(work, ignore_errors=True)
        raise

    status = subprocess.run([binary, "merge", *folders, f"--out={arguments.out}"]).returncode
    if status == 0:
        shutil.rmtree(work, ignore_errors=True)
    else:
        print(f"The shards are kept in {work}", file=sys.stderr)
    return status


if __name__ == "__main__":
    sys.exit(main())
