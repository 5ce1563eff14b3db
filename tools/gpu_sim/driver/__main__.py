"""The child process of `check_kernels`: reads its records as JSON, and prints the faults."""

import json
import pkgutil
import sys

from tools.gpu_sim.driver import installed


def main():
    records = {(record["kernel"], record["signature"]) for record in json.load(sys.stdin)}
    faults = []
    with installed() as stub:
        from cugraph_tc._engines.cuda import runtime
        from tools.gpu_sim.driver.checks import example_arguments, launch_faults, parse_signature

        for name, text in sorted(records):
            kernel = pkgutil.resolve_name(f"cugraph_tc._engines.cuda.{name}")
            signature = parse_signature(text)
            found = list(launch_faults(stub, kernel, example_arguments(signature)))
            if signature not in [each.signature for each in runtime.LOADED.values()]:
                found.append(f"it was compiled for other types than {text}")
            faults += [f"{name}, over the stub driver: {fault}" for fault in found]
    print(json.dumps(faults))


if __name__ == "__main__":
    main()
