"""Runs a command that prints a JSON object, and adds its peak memory in bytes to that object.

python peak_memory.py COMMAND [ARGUMENT ...]
"""

import json
import resource
import subprocess
import sys


def main() -> None:
    result = json.loads(subprocess.run(sys.argv[1:], check=True, stdout=subprocess.PIPE).stdout)
    unit = 1 if sys.platform == "darwin" else 1024
    result["peak_bytes"] = unit * resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    print(json.dumps(result))


if __name__ == "__main__":
    main()
