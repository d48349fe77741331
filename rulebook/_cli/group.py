"""The commands. Each command is a thin wrapper round the function of the same name in the Python API."""

import click

from rulebook._cli import auditing, comparing, evaluating, publishing, reading, replaying
from rulebook._errors import RulebookError, message_of


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except RulebookError as error:
            click.echo(f"Error: {message_of(error)}", err=True)
            ctx.exit(2)
        except KeyboardInterrupt:
            # Click would exit with 1, which means a finding.
            click.echo("Interrupted.", err=True)
            ctx.exit(130)


@click.group(
    cls=_Commands,
    commands=[
        *evaluating.COMMANDS,
        *comparing.COMMANDS,
        *replaying.COMMANDS,
        *reading.COMMANDS,
        *publishing.COMMANDS,
        *auditing.COMMANDS,
    ],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
@click.version_option(package_name="nscc-rulebook")
def cli() -> None:
    """NSCC's Procedure XV as versioned rules. Try: rulebook evaluate sample --as-of 2025-12-15

    Exit statuses: 0, all is well; 1, something was found (a failed case, a break); 2, the request was faulty;
    130, it was interrupted.
    """
