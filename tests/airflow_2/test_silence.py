"""Run by `make test-lowest`. Beside Airflow 2 the package can be imported, and Airflow does not notice it."""

import os
import subprocess
import sys

CODE = """
import sys
from airflow import __version__, plugins_manager, settings
plugins_manager.ensure_plugins_loaded()
hooks = settings.POLICY_PLUGIN_MANAGER.hook
ours = [one for hook in (hooks.dag_policy, hooks.task_policy) for one in hook.get_hookimpls() if "eurex" in repr(one)]
names = [plugin.name for plugin in plugins_manager.plugins if "eurex" in plugin.name]
print(__version__[0], ours, names, plugins_manager.import_errors, "eurex_sessions.airflow" in sys.modules)
import eurex_sessions as es
print(es.is_open("FESX", "2026-03-09T12:00Z"))
"""


def test_nothing_is_registered_and_nothing_is_logged(tmp_path):
    environment = os.environ | {"AIRFLOW_HOME": str(tmp_path)}
    done = subprocess.run([sys.executable, "-c", CODE], env=environment, capture_output=True, text=True, check=True)
    assert done.stdout.splitlines()[-2:] == ["2 [] [] {} False", "True"]
    assert "eurex" not in (done.stdout + done.stderr).replace(sys.prefix, "").lower()
