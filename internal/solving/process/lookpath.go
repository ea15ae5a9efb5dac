package process

// Finding the real Z3, when chcsplit stands in for it under the name z3.
//
// A link to the running program is told by its identity. A copy of it, or a script that calls it,
// is not. So each z3 that is started finds its own path in the variable triedVariable. If it leads
// back to chcsplit, that chcsplit skips the paths listed, and the chain ends with the search path.

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

const triedVariable = "CHCSPLIT_TRIED_Z3"

// IsNamedZ3 reports whether the file of a program is called z3.
func IsNamedZ3(program string) bool {
	return strings.TrimSuffix(filepath.Base(program), ".exe") == "z3"
}

// StartedAsZ3 reports whether another chcsplit started this program, in search of the real Z3.
func StartedAsZ3() bool { return os.Getenv(triedVariable) != "" }

// LookPath is exec.LookPath, except that a z3 that is chcsplit gives way to the next on the search path.
func LookPath(program string) (string, error) {
	path, err := exec.LookPath(program)
	if err != nil || !IsNamedZ3(program) || !leadsBack(path) {
		return path, err
	}
	for _, folder := range filepath.SplitList(os.Getenv("PATH")) {
		if !filepath.IsAbs(folder) { // Package exec refuses these too.
			continue
		}
		path, err := exec.LookPath(filepath.Join(folder, "z3"))
		if err == nil && !leadsBack(path) {
			return path, nil
		}
	}
	return "", &exec.Error{Name: program, Err: exec.ErrNotFound}
}

func leadsBack(path string) bool {
	candidate, err := os.Stat(path)
	if err != nil {
		return false
	}
	self, _ := os.Executable() // If that fails, the variable still ends the chain.
	return slices.ContainsFunc(append(filepath.SplitList(os.Getenv(triedVariable)), self), func(known string) bool {
		info, err := os.Stat(known)
		return err == nil && os.SameFile(info, candidate)
	})
}

// Command is exec.Command with LookPath.
func Command(program string, args ...string) *exec.Cmd {
	cmd := exec.Command(program, args...)
	if cmd.Err != nil || !IsNamedZ3(program) {
		return cmd
	}
	if leadsBack(cmd.Path) {
		cmd.Path, cmd.Err = LookPath(program)
	}
	tried := append(filepath.SplitList(os.Getenv(triedVariable)), cmd.Path)
	cmd.Env = slices.DeleteFunc(os.Environ(), func(pair string) bool { return strings.HasPrefix(pair, triedVariable+"=") })
	cmd.Env = append(cmd.Env, triedVariable+"="+strings.Join(tried, string(filepath.ListSeparator)))
	return cmd
}
