"""The `rulebook` command, which has one command for each question."""

import click

from interpreter.problems import did_you_mean
from rulebook._errors import RulebookError, message_of
from rulebook._interfaces import catalog


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return catalog.commands()

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        from rulebook._interfaces.cli.commands import command_of

        if question := catalog.question(cmd_name):
            return command_of(question)
        ctx.fail(f"No such command {cmd_name!r}. {did_you_mean(cmd_name, catalog.commands(), '')}")

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(catalog.summaries().items()))

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except RulebookError as error:
            click.echo(f"Error: {message_of(error)}", err=True)
            ctx.exit(2)
        except KeyboardInterrupt as interruption:
            # Click would exit with 1, which means a finding.
            click.echo(" ".join(["Interrupted.", *getattr(interruption, "__notes__", ())]), err=True)
            ctx.exit(130)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(package_name="nscc-rulebook")
def cli() -> None:
    """Evaluate, explain and compare versioned rules. Try: rulebook evaluate sample --as-of 2025-12-15

    Exit statuses: 0, all is well; 1, something was found (a failed case, a break); 2, the request was faulty;
    130, it was interrupted.
    """
