from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand

from core.services import jobs


class Command(BaseCommand):
    help = "Do one queued job in this process."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("job_id", type=int)

    def handle(self, *args: Any, job_id: int, **options: Any) -> None:
        jobs.run(job_id)
