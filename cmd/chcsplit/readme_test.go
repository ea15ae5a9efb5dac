//go:build unix

package main

// Every command in the README's sh and console blocks runs, in one shell, in a copy of the checkout.

import (
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// readmeShell plans only those targets of make that would recurse,
// take minutes or download. CI runs them.
const readmeShell = `set -eo pipefail
exec 2>&1
make() {
	case " $* " in
	*" test "* | *" test-long "* | *" fuzz "* | *" lint "* | *" bench "* | *" dist "* | *" z3 "* | *" install-z3 "*)
		command make --dry-run "$@" >/dev/null ;;
	*) command make "$@" ;;
	esac
}
for tool in sudo apt apt-get brew pip pip3; do eval "$tool() { echo '$tool would change this machine'; return 1; }"; done
`

const commandSeparator = "\x1e"

// A shownCommand is a line of the README, and what it must print if that is shown.
type shownCommand struct {
	text   string
	output []string
}

var (
	shellBlock     = regexp.MustCompile("(?ms)^```(sh|bash|shell|console)\n(.*?)^```")
	verdictComment = regexp.MustCompile(`# (sat|unsat)\b`)
	decimal        = regexp.MustCompile(` *\d+\\\.\d+`)
)

func shownCommands(markdown string) (commands []shownCommand) {
	for _, block := range shellBlock.FindAllStringSubmatch(markdown, -1) {
		for line := range strings.Lines(strings.ReplaceAll(block[2], "\\\n", "")) {
			text, prompted := strings.CutPrefix(strings.TrimSuffix(line, "\n"), "$ ")
			verdict := verdictComment.FindStringSubmatch(text)
			switch {
			case block[1] == "console" && !prompted:
				last := &commands[len(commands)-1]
				last.output = append(last.output, text)
			case verdict != nil:
				commands = append(commands, shownCommand{text, []string{verdict[1], "..."}})
			case text != "":
				commands = append(commands, shownCommand{text: text})
			}
		}
	}
	return commands
}

// printed reports whether output is as shown. "..." stands for any lines, or any part of one, and
// a number with a point, which is a time, for any other.
func (c shownCommand) printed(output string) bool {
	pattern := ""
	for _, line := range c.output {
		if strings.TrimSpace(line) == "..." {
			pattern += `(?:.*\n)*`
		} else {
			line = strings.ReplaceAll(regexp.QuoteMeta(line), `\.\.\.`, `.*`)
			pattern += decimal.ReplaceAllLiteralString(line, ` *\d+\.\d+`) + ` *\n`
		}
	}
	return pattern == "" || regexp.MustCompile(`\A`+pattern+`\z`).MatchString(output)
}

func TestShownCommands(t *testing.T) {
	commands := shownCommands("```sh\na \\\nb  # unsat\n```\n```go\nno\n```\n```console\n$ c\ntook 0.5 s\n...\nend\n$ d\n```\n")
	if len(commands) != 3 || commands[0].text != "a b  # unsat" {
		t.Fatalf("the commands are %q", commands)
	}
	for _, c := range []struct {
		command int
		output  string
		want    bool
	}{
		{0, "unsat\n", true}, {0, "sat\n", false}, {2, "anything\n", true},
		{1, "took 12.25 s\nx\ny\nend\n", true}, {1, "took 0.5 s\n", false}, {1, "took long\nend\n", false},
	} {
		if got := commands[c.command].printed(c.output); got != c.want {
			t.Errorf("%q printing %q: accepted is %v", commands[c.command].text, c.output, got)
		}
	}
}

func TestReadme(t *testing.T) {
	checkout := copyCheckout(t)
	readme, err := os.ReadFile(filepath.Join(checkout, "README.md"))
	must(t, err)
	commands := shownCommands(string(readme))
	if len(commands) == 0 {
		t.Fatal("the README shows no command")
	}
	script := readmeShell
	for _, c := range commands {
		// The second line catches the failure of a list, which set -e lets pass.
		script += fmt.Sprintf("printf %s\n%s\n[ $? = 0 ]\n", commandSeparator, c.text)
	}
	shell := exec.CommandContext(t.Context(), "bash", "-c", script)
	home := t.TempDir()
	shell.Dir, shell.Env = checkout, append(newcomerEnv(t, home), "DEMO_N=4")
	if strings.HasPrefix(commands[0].text, "git clone") {
		shell.Dir = home
	}
	transcript, err := shell.Output()
	outputs := strings.Split(string(transcript), commandSeparator)[1:]
	for i, output := range outputs {
		if c := commands[i]; err != nil && i == len(outputs)-1 {
			t.Fatalf("$ %s\n%s%v", c.text, output, err)
		} else if !c.printed(output) {
			t.Errorf("$ %s\n%sThe README shows:\n%s", c.text, output, strings.Join(c.output, "\n"))
		}
	}
	if len(outputs) != len(commands) {
		t.Errorf("%d of %d commands ran: %v", len(outputs), len(commands), err)
	}
}

// copyCheckout leaves out what a fresh clone would not have, and the history.
func copyCheckout(t *testing.T) string {
	t.Helper()
	root, checkout := os.DirFS(filepath.Join("..", "..")), t.TempDir()
	entries, err := fs.ReadDir(root, ".")
	must(t, err)
	for _, entry := range entries {
		switch name := entry.Name(); {
		case name[0] == '.' || slices.Contains([]string{"bin", "dist", "results"}, name):
		case entry.IsDir():
			folder, err := fs.Sub(root, name)
			must(t, err)
			must(t, os.CopyFS(filepath.Join(checkout, name), folder))
		case entry.Type().IsRegular():
			content, err := fs.ReadFile(root, name)
			must(t, err)
			must(t, os.WriteFile(filepath.Join(checkout, name), content, 0o644))
		}
	}
	return checkout
}

// newcomerEnv has an empty home, but Go's caches and settings. The test's own chcsplit is not on
// its PATH: the README must install one.
func newcomerEnv(t *testing.T, home string) []string {
	t.Helper()
	env := slices.DeleteFunc(os.Environ(), func(setting string) bool {
		name, _, _ := strings.Cut(setting, "=")
		return slices.Contains([]string{"MAKEFLAGS", "MAKELEVEL", "PREFIX", "BINDIR", "DESTDIR", "COLUMNS"}, name)
	})
	for _, name := range []string{"GOCACHE", "GOMODCACHE", "GOENV"} {
		value, err := exec.Command("go", "env", name).Output()
		must(t, err)
		env = append(env, name+"="+strings.TrimSpace(string(value)))
	}
	config, err := os.UserConfigDir()
	must(t, err)
	bin := filepath.Join(home, "go", "bin")
	_, path, _ := strings.Cut(os.Getenv("PATH"), ":")
	return append(env, "HOME="+home, "XDG_CONFIG_HOME="+config, "GOPATH="+filepath.Dir(bin), "GOBIN="+bin, "PATH="+bin+":"+path)
}
