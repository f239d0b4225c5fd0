"""What Airflow moved after 3.1, the lowest version that is tested."""

from airflow.serialization import serialized_objects

try:
    from airflow.sdk.exceptions import AirflowFailException, AirflowRescheduleException, TaskDeferred
except ImportError:
    from airflow.exceptions import AirflowFailException, AirflowRescheduleException, TaskDeferred

DagSerialization = getattr(serialized_objects, "DagSerialization", None) or serialized_objects.SerializedDAG

__all__ = ["AirflowFailException", "AirflowRescheduleException", "DagSerialization", "TaskDeferred"]
