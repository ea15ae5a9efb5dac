// Package hornsolver runs Horn solvers, and reads their verdicts and witnesses.
package hornsolver

import (
	"errors"
	"fmt"
	"io/fs"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/chcsplit/chcsplit/internal/solving/process"
)

// A brand is what the builds of one solver have in common.
type brand struct {
	// always, forModel and forProof are flags, of which forPlain turn the solver's own
	// preprocessing off.
	always, forModel, forProof, forPlain []string
	// takesStdin says that the flag -in makes it read standard input.
	takesStdin bool
	// asksInScript says that the solver prints a model after get-model.
	asksInScript bool
	install      string
}

var (
	z3 = &brand{
		takesStdin: true, asksInScript: true, forProof: []string{"fp.print_certificate=true"},
		forPlain: []string{
			"fp.xform.inline_eager=false", "fp.xform.inline_linear=false", "fp.xform.slice=false",
			"fp.xform.subsumption_checker=false", "fp.xform.compress_unbound=false",
		},
		install: "install it (apt install z3, brew install z3 or pip install z3-solver), or name it with --z3",
	}
	eldarica = &brand{
		always: []string{"-hsmt"}, takesStdin: true, forModel: []string{"-ssol"}, forProof: []string{"-scex"},
		install: "unpack a release from https://github.com/uuverifiers/eldarica, and put its eld on the search path",
	}
	golem = &brand{
		forModel: []string{"--print-witness"}, forProof: []string{"--print-witness"},
		install: "unpack a release from https://github.com/usi-verification-and-security/golem, and put golem on the search path",
	}
	other = &brand{asksInScript: true, install: "install it, or give its full path"}
)

// lemmaFlags make Spacer look for quantified lemmas. On bit-vectors Z3 might choose another engine.
var lemmaFlags = []string{
	"fp.engine=spacer", "fp.spacer.q3.use_qgen=true", "fp.spacer.ground_pobs=false", "fp.spacer.mbqi=false", "fp.spacer.use_euf_gen=true",
}

// A Solver is a program with its flags.
type Solver struct {
	Name  string
	args  []string
	brand *brand
	plain bool
	// hasNoWitness says that it must not be asked for one.
	hasNoWitness bool
}

// Parse returns the solvers that a name or command line stands for: two for a Z3 without flags,
// and else one. The word z3 stands for the program z3Path.
func Parse(line, z3Path string) ([]Solver, error) {
	args, err := words(line)
	if err != nil {
		return nil, fmt.Errorf("the solver %q %w", line, err)
	}
	s := Solver{Name: strings.TrimSpace(line), args: args, brand: other}
	base := filepath.Base(args[0])
	switch strings.TrimSuffix(strings.TrimSuffix(base, ".exe"), ".bat") {
	case "z3":
		s.brand = z3
	case "eld", "eldarica":
		s.brand = eldarica
	case "golem":
		s.brand = golem
	}
	switch args[0] {
	case "z3":
		args[0] = z3Path
	case "eldarica":
		if _, err := exec.LookPath("eldarica"); err != nil {
			args[0] = "eld"
		}
	}
	if s.brand == z3 && len(args) == 1 {
		return []Solver{s, s.with(" with quantified lemmas", lemmaFlags...)}, nil
	}
	return []Solver{s}, nil
}

// words splits a line at spaces outside quotes. A backslash is a letter, as in a path on Windows.
func words(line string) ([]string, error) {
	var all []string
	var word strings.Builder
	var quote rune
	var inWord bool
	for _, r := range line + " " {
		switch {
		case quote != 0 && r == quote:
			quote = 0
		case quote == 0 && (r == '"' || r == '\''):
			quote, inWord = r, true
		case quote != 0 || !unicode.IsSpace(r):
			word.WriteRune(r)
			inWord = true
		case inWord:
			all, inWord = append(all, word.String()), false
			word.Reset()
		}
	}
	switch {
	case quote != 0:
		return nil, errors.New("has a quote that is not closed")
	case len(all) == 0:
		return nil, errors.New("is empty")
	}
	return all, nil
}

// Find returns an error, which says what to do, unless the program exists.
func (s Solver) Find() error { return s.brand.find(s.args[0]) }

// FindZ3 is Find for the Z3 at path.
func FindZ3(path string) error { return z3.find(path) }

func (b *brand) find(program string) error {
	_, err := process.LookPath(program)
	if errors.Is(err, exec.ErrNotFound) || errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%s was not found: %s", program, b.install)
	}
	return err
}

// IsZ3 reports whether s reads all that Z3 does.
func (s Solver) IsZ3() bool { return s.brand == z3 }

// Plain returns s without its own inlining and slicing, which can spoil its witnesses. It reports
// false if there is nothing to turn off.
func (s Solver) Plain() (Solver, bool) {
	if s.plain || s.brand.forPlain == nil {
		return s, false
	}
	s = s.with(", inlining off", s.brand.forPlain...)
	s.plain = true
	return s, true
}

func (s Solver) with(remark string, flags ...string) Solver {
	s.Name, s.args = s.Name+remark, slices.Concat(s.args, flags)
	return s
}
