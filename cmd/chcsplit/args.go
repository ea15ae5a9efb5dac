package main

// Flags in any position: package cli stops at the first operand, so they are moved in front.

import (
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
)

// flagsFirst reorders args as: the command if there is one, the flags, "--", the operands.
func flagsFirst(app *cli.App, args []string) ([]string, error) {
	var ordered, operands []string
	flags := app.Flags
	if at := commandIndex(app, args); at >= 0 {
		ordered, flags = append(ordered, args[at]), flagsOf(app.Command(args[at]))
		args = slices.Delete(slices.Clone(args), at, at+1)
	}
	command := slices.Clone(ordered)
	for i := 0; i < len(args); i++ {
		if args[i] == "--" {
			operands = append(operands, args[i+1:]...)
			break
		}
		if !isFlag(args[i]) {
			operands = append(operands, args[i])
			continue
		}
		spelling, _, hasValue := strings.Cut(args[i], "=")
		switch flag := findFlag(flags, spelling); {
		case flag == nil:
			return nil, unknownFlag(flags, spelling)
		case flag.Names()[0] == "help":
			return append(command, "--help"), nil
		case hasValue || !takesValue(flag):
			ordered = append(ordered, args[i])
		case i+1 == len(args):
			return nil, usageErrorf("%s needs a value", spelling)
		default:
			ordered = append(ordered, args[i], args[i+1])
			i++
		}
	}
	// Package cli looks for a command even after "--".
	if len(command) == 0 && len(operands) > 0 && app.Command(operands[0]) != nil {
		operands[0] = "./" + operands[0]
	}
	return slices.Concat(ordered, []string{"--"}, operands), nil
}

// commandIndex returns the place of the first operand if that names a command, or else -1.
func commandIndex(app *cli.App, args []string) int {
	flags := slices.Clone(app.Flags)
	for _, command := range app.Commands {
		flags = append(flags, command.Flags...)
	}
	for i := 0; i < len(args) && args[i] != "--"; i++ {
		switch {
		case isFlag(args[i]):
			if takesValue(findFlag(flags, args[i])) {
				i++
			}
		case app.Command(args[i]) != nil:
			return i
		default:
			return -1
		}
	}
	return -1
}

func isFlag(arg string) bool { return len(arg) > 1 && arg[0] == '-' }

// flagsOf includes the help flag, which package cli adds only when the command runs.
func flagsOf(command *cli.Command) []cli.Flag {
	if slices.Contains(command.Flags, cli.HelpFlag) {
		return command.Flags
	}
	return append(slices.Clip(command.Flags), cli.HelpFlag)
}

func findFlag(flags []cli.Flag, spelling string) cli.Flag {
	name := strings.TrimPrefix(spelling[1:], "-")
	for _, flag := range flags {
		if slices.Contains(flag.Names(), name) {
			return flag
		}
	}
	return nil
}

func takesValue(flag cli.Flag) bool {
	documented, ok := flag.(cli.DocGenerationFlag)
	return ok && documented.TakesValue()
}

func unknownFlag(flags []cli.Flag, spelling string) error {
	// The library suggests something however far off it is.
	name := strings.TrimLeft(spelling, "-")
	near := cli.SuggestFlag(flags, name, true)
	if len(name) > 2 && strings.HasPrefix(near, "--"+name[:2]) && hintAtZ3sFlags(spelling) == "" {
		return usageErrorf("unknown flag %s; did you mean %s?", spelling, near)
	}
	return usageErrorf("unknown flag %s%s", spelling, hintAtZ3sFlags(spelling))
}
