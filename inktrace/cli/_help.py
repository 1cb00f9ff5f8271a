"""Plain help pages. Typer's own show Python's types, such as ``<bool>``, and vary by version."""

from typing import Any

from typer.core import TyperCommand, TyperGroup


class Command(TyperCommand):
    """A subcommand. Its parameters are shown by their ``metavar``."""

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        """What follows the command's name in the line of usage."""
        arguments = (each for each in self.params if each.param_type_name == "argument")
        names = (_value(each) if each.required else f"[{_value(each)}]" for each in arguments)
        return ["[OPTIONS]", *names]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        """The lists of arguments and options."""
        _list_parameters(self.get_params(ctx), formatter)


class Group(TyperGroup):
    """The command itself."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        """The lists of options and subcommands."""
        _list_parameters(self.get_params(ctx), formatter)
        with formatter.section("Commands"):
            formatter.write_dl(
                [(name, (each.help or "").split("\n")[0]) for name, each in self.commands.items()]
            )


def _list_parameters(parameters: list[Any], formatter: Any) -> None:
    for kind in ("argument", "option"):
        shown = (each for each in parameters if each.param_type_name == kind and not each.hidden)
        if rows := [(_name(each), _description(each)) for each in shown]:
            with formatter.section(f"{kind.title()}s"):
                formatter.write_dl(rows)


def _value(parameter: Any) -> str:
    return str(parameter.metavar or parameter.name.upper())


def _name(parameter: Any) -> str:
    if parameter.param_type_name == "argument":
        return _value(parameter)
    flags = ", ".join(sorted([*parameter.opts, *parameter.secondary_opts], key=len))
    return flags if parameter.is_flag else f"{flags} {_value(parameter)}"


def _description(parameter: Any) -> str:
    text, default = parameter.help or "", parameter.default
    if isinstance(parameter.show_default, str):
        default = parameter.show_default
    if parameter.required and parameter.param_type_name == "option":
        return f"{text} Required."
    return f"{text} Default: {default}." if type(default) in (str, int, float) else text
