package main

// Help, wrapped to the terminal.

import (
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"

	"github.com/mitchellh/go-wordwrap"
	"github.com/urfave/cli/v2"
	"golang.org/x/term"
)

const (
	defaultWidth = 80
	minWidth     = 40
	maxHelpWidth = 100
	helpIndent   = 24 // of the second column
)

// terminalWidth returns COLUMNS, or else the width of the terminal at standard output.
func terminalWidth() int {
	width, err := strconv.Atoi(os.Getenv("COLUMNS"))
	if err != nil || width <= 0 {
		width, _, err = term.GetSize(int(os.Stdout.Fd()))
	}
	if err != nil || width <= 0 {
		return defaultWidth
	}
	return max(width, minWidth)
}

func helpCommand() *cli.Command {
	return &cli.Command{
		Name: "help", Usage: "print the help of a command", ArgsUsage: "[COMMAND]",
		Action: func(c *cli.Context) error {
			switch command := c.App.Command(c.Args().First()); {
			case c.NArg() == 0:
				return cli.ShowAppHelp(c)
			case command == nil || c.NArg() > 1:
				return usageErrorf("unknown command %q", strings.Join(c.Args().Slice(), " "))
			default:
				printHelp(c.App.Writer, "", command)
				return nil
			}
		},
	}
}

// printHelp is a cli.HelpPrinter that needs no template.
func printHelp(w io.Writer, _ string, subject any) {
	page := helpPage{w, min(terminalWidth(), maxHelpWidth)}
	switch s := subject.(type) {
	case *cli.App:
		page.paragraph(s.Name + ": " + s.Usage)
		fmt.Fprintf(w, "Usage: %s [FLAGS] %s\n       %[1]s COMMAND [FLAGS] ...\n\n", s.Name, s.ArgsUsage)
		page.paragraph(s.Description)
		fmt.Fprintln(w, "Commands:")
		for _, command := range s.VisibleCommands() {
			page.entry(command.Name, command.Usage)
		}
		fmt.Fprintln(w)
		page.flags(s.Flags)
	case *cli.Command:
		page.paragraph("chcsplit " + s.Name + ": " + s.Usage)
		fmt.Fprintf(w, "Usage: chcsplit %s [FLAGS] %s\n\n", s.Name, s.ArgsUsage)
		page.paragraph(s.Description)
		page.flags(flagsOf(s))
	}
}

type helpPage struct {
	w     io.Writer
	width int
}

func (p helpPage) paragraph(text string) {
	if text != "" {
		fmt.Fprintf(p.w, "%s\n\n", wordwrap.WrapString(text, uint(p.width)))
	}
}

func (p helpPage) flags(flags []cli.Flag) {
	fmt.Fprintln(p.w, "Flags, before or after the file:")
	for _, flag := range flags {
		value, usage := describeFlag(flag)
		p.entry(strings.TrimSpace(strings.Join(spellings(flag), ", ")+" "+value), usage)
	}
}

func (p helpPage) entry(head, text string) {
	newLine := "\n" + strings.Repeat(" ", helpIndent)
	head = fmt.Sprintf("%-*s", helpIndent, "  "+head+"  ")
	if len(head) > helpIndent {
		head = strings.TrimRight(head, " ") + newLine
	}
	fmt.Fprintln(p.w, head+strings.ReplaceAll(wordwrap.WrapString(text, uint(p.width-helpIndent)), "\n", newLine))
}

// spellings returns the names of a flag with their dashes, the short one first.
func spellings(flag cli.Flag) (names []string) {
	for _, name := range flag.Names() {
		if len(name) == 1 {
			names = append([]string{"-" + name}, names...)
		} else {
			names = append(names, "--"+name)
		}
	}
	return names
}

// describeFlag returns the name of a flag's value, which its usage has in backquotes, and the usage.
func describeFlag(flag cli.Flag) (value, usage string) {
	if documented, ok := flag.(cli.DocGenerationFlag); ok {
		usage = documented.GetUsage()
	}
	if parts := strings.Split(usage, "`"); len(parts) > 2 {
		value = parts[1]
	} else if takesValue(flag) {
		value = "VALUE"
	}
	return value, strings.ReplaceAll(usage, "`", "")
}
