package standin

// Z3's command line, as far as it is about solving one SMT-LIB script.

import (
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"
)

type commandLine struct {
	options   []string // all but the input and -T
	file      string   // empty for -in
	hardLimit time.Duration
	settings  settings
	// printsModel, printsStatistics and isQuiet are -model, -st and -nw.
	printsModel, printsStatistics, isQuiet bool
}

// parseCommandLine reports false for any other job, such as -version or -dimacs, and for a mistake.
func parseCommandLine(args []string) (line commandLine, ok bool) {
	line.settings = settings{}
	var inputs []string
	for i, arg := range args {
		if arg == "--" {
			inputs = append(inputs, strings.Join(args[i+1:], " "))
			break
		}
		flag, value, _ := strings.Cut(strings.TrimPrefix(strings.TrimPrefix(arg, "-"), "-"), ":")
		switch {
		case isSetting(arg):
			name, value, _ := strings.Cut(arg, "=")
			line.settings.set(name, value)
			line.options = append(line.options, arg)
		case arg == "":
			return line, false
		case !strings.HasPrefix(arg, "-"):
			inputs = append(inputs, arg)
		case flag == "in":
			inputs = append(inputs, "")
		case flag == "file" && value != "":
			inputs = append(inputs, value)
		case flag == "T":
			seconds, err := strconv.ParseUint(value, 10, 31)
			if err != nil {
				return line, false
			}
			line.hardLimit = time.Duration(seconds) * time.Second
		case line.takeFlag(flag, value):
			line.options = append(line.options, arg)
		default:
			return line, false
		}
	}
	inputs = slices.Compact(inputs)
	if len(inputs) != 1 {
		return line, false
	}
	line.file = inputs[0]
	return line, true
}

// isSetting tells key=value from a file with = in its name.
func isSetting(arg string) bool {
	if strings.HasPrefix(arg, "-") || !strings.Contains(arg, "=") {
		return false
	}
	_, err := os.Stat(arg)
	return err != nil
}

// takeFlag reports whether the flag is known.
func (l *commandLine) takeFlag(flag, value string) bool {
	switch flag {
	case "smt2", "v":
	case "t":
		l.settings.set("timeout", value)
	case "memory":
		l.settings.set("memory_max_size", value)
	case "model":
		l.printsModel = true
	case "st":
		l.printsStatistics = true
	case "nw":
		l.isQuiet = true
	default:
		return false
	}
	return true
}

// onStandardInput returns the arguments for a script on standard input, with what is left of -T.
func (l *commandLine) onStandardInput(started time.Time) []string {
	args := append(slices.Clone(l.options), "-in")
	if l.hardLimit > 0 {
		left := max(1, math.Ceil((l.hardLimit - time.Since(started)).Seconds()))
		args = append(args, "-T:"+strconv.Itoa(int(left)))
	}
	return args
}

// LooksLikeZ3s reports whether arg is one of Z3's usual flags, or a setting of the form key=value.
func LooksLikeZ3s(arg string) bool {
	if isSetting(arg) {
		return !strings.ContainsAny(arg, `/\`) && !strings.HasSuffix(arg, ".smt2")
	}
	flag, _, hasValue := strings.Cut(arg, ":")
	if hasValue {
		return slices.Contains([]string{"-T", "-t", "-v", "-memory", "-file"}, flag)
	}
	return slices.Contains([]string{"-smt2", "-in", "-st", "-nw"}, flag)
}
