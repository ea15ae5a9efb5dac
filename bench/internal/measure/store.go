package measure

// The store of runs. A run is keyed by the bytes of its program and its input, its arguments and
// its memory limit, so nothing is measured twice and nothing stale is reused.

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"
)

// A Text is the content of a file.
type Text struct {
	Path string `json:"-"`
	Hash string `json:"hash"`
	Size int64  `json:"bytes"`
}

// Identify reads the file at path.
func Identify(path string) (Text, error) {
	file, err := os.Open(path)
	if err != nil {
		return Text{}, err
	}
	defer file.Close()
	hash := sha256.New()
	size, err := io.Copy(hash, file)
	return Text{path, fmt.Sprintf("%x", hash.Sum(nil)[:16]), size}, err
}

// A Job is a program to run.
type Job struct {
	Program Text
	// Args holds strings, and a Text for each file that is passed by its path.
	Args   []any
	Stdin  Text // may be zero
	Limits Limits
}

func (j Job) commandAndKey() (command []string, key string) {
	command, words := []string{j.Program.Path}, []string{filepath.Base(j.Program.Path), j.Program.Hash}
	for _, arg := range j.Args {
		if text, ok := arg.(Text); ok {
			command, words = append(command, text.Path), append(words, text.Hash)
		} else {
			command, words = append(command, fmt.Sprint(arg)), append(words, fmt.Sprint(arg))
		}
	}
	return command, fmt.Sprintf("%q stdin=%s memory=%d", words, j.Stdin.Hash, j.Limits.Memory)
}

type record struct {
	Key   string        `json:"key"`
	Limit time.Duration `json:"limit_ns"`
	Run
}

// A Store is a folder with a log of runs, and with the texts that they printed. Its methods may
// be called from several goroutines.
type Store struct {
	texts string

	mutex   sync.Mutex
	log     *os.File
	records map[string]record
}

// Open makes or continues the store in dir.
func Open(dir string) (*Store, error) {
	s := &Store{texts: filepath.Join(dir, "texts"), records: map[string]record{}}
	if err := os.MkdirAll(s.texts, 0o777); err != nil {
		return nil, err
	}
	path := filepath.Join(dir, "runs.jsonl")
	log, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	for line := range bytes.Lines(log) {
		var r record
		if json.Unmarshal(line, &r) == nil { // A crash may have cut a line short.
			r.Output.Path = s.pathOf(r.Output)
			s.records[r.Key] = r
		}
	}
	if s.log, err = os.OpenFile(path, os.O_CREATE|os.O_APPEND|os.O_WRONLY, 0o666); err != nil {
		return nil, err
	}
	if len(log) > 0 && !bytes.HasSuffix(log, []byte("\n")) {
		_, err = s.log.WriteString("\n")
	}
	return s, err
}

// Close ends the use of the store. Every finished run is in the log already.
func (s *Store) Close() error { return s.log.Close() }

// Solvers tell the format of a file by its name.
func (s *Store) pathOf(t Text) string { return filepath.Join(s.texts, t.Hash+".smt2") }

// create stores what fill writes to the path that it is given.
func (s *Store) create(fill func(path string) error) (Text, error) {
	file, err := os.CreateTemp(s.texts, "new-")
	if err != nil {
		return Text{}, err
	}
	defer os.Remove(file.Name())
	if err := errors.Join(file.Close(), fill(file.Name())); err != nil {
		return Text{}, err
	}
	text, err := Identify(file.Name())
	if err != nil {
		return Text{}, err
	}
	text.Path = s.pathOf(text)
	return text, os.Rename(file.Name(), text.Path)
}

// Put stores content, to be the input of a job.
func (s *Store) Put(content []byte) (Text, error) {
	return s.create(func(path string) error { return os.WriteFile(path, content, 0o666) })
}

// Measure runs job, whatever the log holds, and does not log it.
func (s *Store) Measure(ctx context.Context, job Job) (Run, error) {
	command, _ := job.commandAndKey()
	var run Run
	output, err := s.create(func(path string) (err error) {
		run, err = execute(ctx, order{command, job.Stdin.Path, path, job.Limits})
		return err
	})
	run.Output = output
	return run, err
}

// Run returns the logged run of job, or else measures and logs it. A run that ended by itself
// serves every time limit, and a time-out serves every limit up to its own.
func (s *Store) Run(ctx context.Context, job Job) (Run, error) {
	_, key := job.commandAndKey()
	if run, ok := s.lookUp(key, job.Limits.Time); ok {
		return run, nil
	}
	run, err := s.Measure(ctx, job)
	if err != nil {
		return Run{}, err
	}
	r := record{key, job.Limits.Time, run}
	line, err := json.Marshal(r)
	if err != nil {
		return Run{}, err
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.records[key] = r
	_, err = s.log.Write(slices.Concat(line, []byte("\n")))
	return run, err
}

func (s *Store) lookUp(key string, limit time.Duration) (Run, bool) {
	s.mutex.Lock()
	r, ok := s.records[key]
	s.mutex.Unlock()
	if !ok || r.Status == Timeout && r.Limit < limit {
		return Run{}, false
	}
	if _, err := os.Stat(r.Output.Path); err != nil {
		return Run{}, false
	}
	if r.Time >= limit {
		r.Status, r.Time = Timeout, limit
	}
	return r.Run, true
}
