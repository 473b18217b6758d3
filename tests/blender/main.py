"""Runs inside Blender, started by tests/api/blender_test.js. Installs the add-on from a ZIP, and runs its tests.

BURIN_URL is what `burin serve` printed, and BURIN is the program. BURIN_BLENDER_TESTS picks tests by a part of their names.
"""

import os
import shutil
import sys
import tempfile
import unittest
from pathlib import Path

import bpy

HERE = Path(__file__).resolve().parent

sys.dont_write_bytecode = True
with tempfile.TemporaryDirectory() as folder:
    archive = shutil.make_archive(f"{folder}/burin-blender", "zip", HERE.parents[1] / "integrations/blender", "burin")
    bpy.ops.preferences.addon_install(filepath=archive)
bpy.ops.preferences.addon_enable(module="burin")

loader = unittest.TestLoader()
loader.testNamePatterns = [f"*{os.environ.get('BURIN_BLENDER_TESTS', '')}*"]
result = unittest.TextTestRunner().run(loader.discover(str(HERE), "*_test.py"))
bpy.ops.preferences.addon_disable(module="burin")
if not result.wasSuccessful():
    raise RuntimeError("the add-on's tests failed")
