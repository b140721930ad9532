"""The registry of copulas that the contract suite runs over: every CASES list in this folder."""

import importlib
import pkgutil


def all_cases():
    modules = [
        importlib.import_module(f"{__name__}.{m.name}") for m in pkgutil.iter_modules(__path__)
    ]
    return [case for module in modules for case in module.CASES]
