package main

// Shell completion. The scripts ask the program for candidates, so they never go out of date.

import (
	"embed"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
)

// completeRequest is the first argument with which a script asks. The words of the line follow,
// up to the one under the cursor. The answer has a line "word<TAB>description" for each
// candidate, and filesToo last if the shell should add the names of files.
const (
	completeRequest = "__complete"
	filesToo        = ":files"
)

//go:embed completion
var completionScripts embed.FS

var shells = []string{"bash", "zsh", "fish"}

func completionCommand() *cli.Command {
	return &cli.Command{
		Name: "completion", Usage: "print the completion script for a shell", ArgsUsage: strings.Join(shells, "|"),
		Description: "Add the line for your shell to its start-up file:\n\n" +
			"  eval \"$(chcsplit completion bash)\"\n" +
			"  eval \"$(chcsplit completion zsh)\"\n" +
			"  chcsplit completion fish | source",
		Action: func(c *cli.Context) error {
			if c.NArg() != 1 || !slices.Contains(shells, c.Args().First()) {
				return usageErrorf("expected one shell: %s", strings.Join(shells, ", "))
			}
			script, err := completionScripts.ReadFile("completion/chcsplit." + c.Args().First())
			if err == nil {
				_, err = c.App.Writer.Write(script)
			}
			return err
		},
	}
}

// A completer prints the candidates that continue word.
type completer struct {
	w    io.Writer
	word string
}

func complete(w io.Writer, app *cli.App, words []string) {
	if len(words) == 0 {
		return
	}
	before, c := words[:len(words)-1], completer{w, words[len(words)-1]}
	command, flags := "", app.Flags
	if at := commandIndex(app, before); at >= 0 {
		command, flags = before[at], flagsOf(app.Command(before[at]))
	}
	switch spelling, _, hasValue := strings.Cut(c.word, "="); {
	case slices.Contains(before, "--"):
		fmt.Fprintln(w, filesToo)
	case len(before) > 0 && isFlag(before[len(before)-1]) && takesValue(findFlag(flags, before[len(before)-1])):
		c.values(findFlag(flags, before[len(before)-1]), "")
	case isFlag(spelling) && hasValue:
		c.values(findFlag(flags, spelling), spelling+"=")
	case strings.HasPrefix(c.word, "-"):
		c.flags(flags)
	case command == "completion":
		c.each("", shells)
	case command == "help":
		c.commands(app)
	default:
		// A command can stand here if it would be found here.
		if commandIndex(app, append(slices.Clip(before), "help")) == len(before) {
			c.commands(app)
		}
		fmt.Fprintln(w, filesToo)
	}
}

func (c completer) offer(candidate, description string) {
	if strings.HasPrefix(candidate, c.word) {
		fmt.Fprintf(c.w, "%s\t%s\n", candidate, description)
	}
}

func (c completer) each(prefix string, candidates []string) {
	for _, candidate := range candidates {
		c.offer(prefix+candidate, "")
	}
}

func (c completer) commands(app *cli.App) {
	for _, command := range app.VisibleCommands() {
		c.offer(command.Name, command.Usage)
	}
}

func (c completer) flags(flags []cli.Flag) {
	for _, flag := range flags {
		_, usage := describeFlag(flag)
		usage, _, _ = strings.Cut(usage, " (default")
		for _, spelling := range spellings(flag) {
			c.offer(spelling, usage)
		}
	}
}

// values completes the value of a flag, which follows prefix in the word.
func (c completer) values(flag cli.Flag, prefix string) {
	takesFile := false
	switch f := flag.(type) {
	case *cli.StringFlag:
		takesFile = f.TakesFile
	case *cli.StringSliceFlag:
		takesFile = f.TakesFile
	case *cli.GenericFlag:
		takesFile = f.TakesFile
		if value, ok := f.Value.(interface{ choices() []string }); ok {
			if comma := strings.LastIndex(c.word, ","); comma >= 0 {
				prefix = c.word[:comma+1]
			}
			c.each(prefix, value.choices())
		}
	}
	if takesFile {
		fmt.Fprintln(c.w, filesToo)
	}
}
