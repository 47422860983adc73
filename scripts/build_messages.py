"""Adds a package of messages to the private ROS 2 whose python3 runs this. scripts/install-ros calls it.

    build_messages.py FOLDER

FOLDER has the package's name, and its definitions under `msg`. This runs rosidl's generators and the compiler
directly, as the wheels' CMake files name folders of the machine that built them.
"""

import json
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

import numpy
from rosidl_adapter import convert_to_idl

PREFIX = Path(sys.prefix)
DEPENDENCIES = ["builtin_interfaces", "std_msgs", "geometry_msgs"]
SUPPORTS = ["rosidl_typesupport_fastrtps_c", "rosidl_typesupport_introspection_c"]
# In order, each with its further arguments.
GENERATORS = {
    "rosidl_generator_type_description": [],
    "rosidl_generator_c": [],
    **{support: [] for support in SUPPORTS},
    "rosidl_typesupport_c": ["--typesupports", *SUPPORTS],
    "rosidl_generator_py": ["--typesupport-impls", "rosidl_typesupport_c"],
}


def generate(source: Path, build: Path) -> None:
    """Writes all sources and headers into `build`/PACKAGE."""
    output = build / source.name
    definitions = [path.relative_to(source) for path in sorted(source.glob("msg/*.msg"))]
    idls = [convert_to_idl(source, source.name, path, output).relative_to(output) for path in definitions]
    arguments = {
        "package_name": source.name,
        "output_dir": str(output),
        "idl_tuples": [f"{output}:{idl}" for idl in idls],
        "type_description_tuples": [f"{idl}:{output / idl.with_suffix('.json')}" for idl in idls],
        "include_paths": [f"{name}:{PREFIX / 'share' / name}" for name in DEPENDENCIES],
        "ros_interface_dependencies": [],
        "target_dependencies": [],
    }
    for generator, flags in GENERATORS.items():
        templates = PREFIX / "share" / generator / "resource"
        (build / "arguments.json").write_text(json.dumps({**arguments, "template_dir": str(templates)}))
        program = [sys.executable, str(PREFIX / "lib" / generator / generator)]
        subprocess.run([*program, "--generator-arguments-file", build / "arguments.json", *flags], check=True)
        # CMake fills in this header, which only says which symbols to export.
        for template in templates.glob("*visibility_control.h.in"):
            text = template.read_text().replace("@PROJECT_NAME_UPPER@", source.name.upper())
            text = text.replace("@PROJECT_NAME@", source.name)
            (output / "msg" / template.stem).write_text(text)


def link(library: Path, sources: list[Path], build: Path, libraries: list[str], *flags: str) -> None:
    includes = [f"-I{path}" for path in (build, PREFIX / "include", *(PREFIX / "include").iterdir())]
    compiler = ["cc", "-shared", "-fPIC", "-O1", "-w", *includes, *flags, *map(str, sources)]
    needed = [f"-L{PREFIX / 'lib'}", *(f"-l{name}" for name in libraries), "-lstdc++"]
    subprocess.run([*compiler, *needed, "-o", library], check=True)


def install(package: str, build: Path) -> None:
    output = build / package
    bindings = [*output.glob("*_s.ep.*.c"), *output.glob("msg/*_s.c")]
    sources = [path for path in output.rglob("*.c*") if path not in bindings]

    # One library serves under the name of each generator's.
    parts = ["rosidl_generator_c", "rosidl_typesupport_c", *SUPPORTS]
    theirs = [f"{name}__{part}" for name in DEPENDENCIES for part in parts]
    first, *others = (PREFIX / "lib" / f"lib{package}__{part}.so" for part in parts)
    link(first, sources, build, [*theirs, "rosidl_runtime_c", *parts[1:], "fastcdr", "rcutils"])
    for other in others:
        other.unlink(missing_ok=True)
        other.symlink_to(first.name)

    # Only rclpy programs, such as the tests, need the rest.
    headers = Path(sysconfig.get_path("include"))
    if (headers / "Python.h").exists():
        module = Path(sysconfig.get_path("purelib"), package)
        shutil.copytree(
            output, module, ignore=shutil.ignore_patterns("*.[ch]*", "detail"), dirs_exist_ok=True
        )
        (module / "__init__.py").touch()
        needed = [f"{package}__{parts[0]}", *(f"{name}__rosidl_generator_py" for name in DEPENDENCIES)]
        extension = module / f"{package}_s__rosidl_typesupport_c.so"
        link(extension, bindings, build, needed, f"-I{headers}", f"-I{numpy.get_include()}")


if __name__ == "__main__":
    folder = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as scratch:
        generate(folder, Path(scratch))
        install(folder.name, Path(scratch))
