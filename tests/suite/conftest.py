from tests.job.notes_app import notes_job

__all__ = ["notes_job"]
