"""Adds `idf.py provision ID`, which gives the board on the serial port a node's id and the network key."""
import os
import subprocess
import sys
import tempfile

from idf_py_actions.errors import FatalError

PARTITION = "hm_node"
PARTITION_BYTES = "0x4000"


def run_tool(script, *arguments):
    command = [sys.executable, os.path.join(os.environ["IDF_PATH"], "components", script), *arguments]
    if subprocess.call(command) != 0:
        raise FatalError(f"{os.path.basename(script)} failed, so the board is not provisioned")


def action_extensions(base_actions, project_path):
    def provision(action, context, args, node):
        source = os.path.join(project_path, "secrets", f"node-{node}.csv")
        if not os.path.isfile(source):
            raise FatalError(f"there is no {source}. hushmesh.json lists the ids, and `hushmesh firmware` writes the files")
        port = ["--port", args.port] if args.port else []
        # The image holds the key, so it does not stay in build/.
        with tempfile.TemporaryDirectory() as folder:
            image = os.path.join(folder, "node.bin")
            run_tool("nvs_flash/nvs_partition_generator/nvs_partition_gen.py", "generate", source, image, PARTITION_BYTES)
            run_tool("partition_table/parttool.py", *port, "write_partition", "--partition-name", PARTITION, "--input", image)

    return {
        "actions": {
            "provision": {
                "callback": provision,
                "help": "Write a node's id and the network key to a board that has been flashed.",
                "arguments": [{"names": ["node"], "type": int}],
                "order_dependencies": ["flash", "erase-flash"],
            }
        }
    }
