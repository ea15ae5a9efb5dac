package main

// Writing results. A regular file is replaced in one step, and only when all went well.

import (
	"context"
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
)

// maxLinks is how many symbolic links Linux follows.
const maxLinks = 40

// An output is a place for a result. Open it before the work, so that a wrong path costs no
// time, and defer discard.
type output struct {
	name string
	// target is the regular file to replace, or is empty for a stream, a device or a pipe.
	target string
	old    fs.FileInfo // what is at name now, or nil
	// file takes the result. For a target it is temporary, and exists from write to commit.
	file *os.File
}

// unfinished holds the temporary files, for a job that a signal cuts short.
var unfinished = struct {
	sync.Mutex
	files map[*os.File]bool
}{files: map[*os.File]bool{}}

// writeOutput writes one result to path, which is "-" for standard output.
func writeOutput(ctx context.Context, path string, write func(io.Writer) error) error {
	out, err := openOutput(path)
	if err != nil {
		return err
	}
	defer out.discard()
	if err := out.write(ctx, write); err != nil {
		return err
	}
	return out.commit(ctx)
}

func openOutput(path string) (*output, error) {
	if path == "-" {
		return &output{name: "standard output", file: os.Stdout}, nil
	}
	out := &output{name: path}
	if err := out.open(path); err != nil {
		return nil, fileError("write", path, err)
	}
	return out, nil
}

func (o *output) open(path string) error {
	old, err := os.Stat(path)
	if err != nil && (path == "" || !errors.Is(err, fs.ErrNotExist)) {
		return err
	}
	target, isDescriptor := followLinks(path)
	o.old = old
	if old != nil {
		for _, stream := range []*os.File{os.Stdout, os.Stderr} {
			if info, err := stream.Stat(); err == nil && os.SameFile(old, info) {
				o.file = stream
				return nil
			}
		}
		// Opening also keeps a rename from getting around a file's write protection.
		file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
		if err != nil || isDescriptor || !old.Mode().IsRegular() {
			o.file = file
			return err
		}
		_ = file.Close() // nothing was written
	}
	// Only a trial, so that not even SIGKILL leaves a file behind while the passes run.
	o.target = target
	defer o.discard()
	return o.createTemporary()
}

// createTemporary creates the file that will replace the target, with the target's permissions.
func (o *output) createTemporary() (err error) {
	unfinished.Lock()
	defer unfinished.Unlock()
	mode := fs.FileMode(0o666) // less the umask
	if o.old != nil {
		mode = o.old.Mode().Perm()
	}
	folder, _ := filepath.Split(o.target)
	o.file, err = os.OpenFile(folder+".chcsplit-"+rand.Text(), os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}
	unfinished.files[o.file] = true
	if o.old != nil {
		// Both are refused on some file systems, and the owner to all but root.
		copyOwner(o.file, o.old)
		_ = o.file.Chmod(mode)
	}
	return nil
}

// followLinks returns the file that path leads to, which need not exist, and whether the way
// there names an open descriptor. It cleans no path: "link/.." is not ".".
func followLinks(path string) (target string, isDescriptor bool) {
	for range maxLinks {
		if strings.HasPrefix(path, "/dev/fd/") || strings.HasPrefix(path, "/proc/self/fd/") {
			return path, true
		}
		next, err := os.Readlink(path)
		if err != nil {
			break
		}
		if folder, _ := filepath.Split(path); !filepath.IsAbs(next) {
			next = folder + next
		}
		path = next
	}
	return path, false
}

func (o *output) write(ctx context.Context, write func(io.Writer) error) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if o.target != "" {
		if err := o.createTemporary(); err != nil {
			return fileError("write", o.name, err)
		}
	}
	if err := write(o.file); err != nil {
		return fileError("write", o.name, err)
	}
	return nil
}

// commit puts what was written in its place.
func (o *output) commit(ctx context.Context) error {
	if o.target == "" {
		return nil
	}
	unfinished.Lock()
	defer unfinished.Unlock()
	if err := ctx.Err(); err != nil {
		return err
	}
	err := o.file.Close()
	if err == nil {
		err = os.Rename(o.file.Name(), o.target)
	}
	if err != nil {
		return fileError("write", o.name, err)
	}
	delete(unfinished.files, o.file)
	return nil
}

// discard drops what was not committed.
func (o *output) discard() {
	unfinished.Lock()
	defer unfinished.Unlock()
	if unfinished.files[o.file] {
		removeUnfinished(o.file)
	} else if o.file != os.Stdout && o.file != os.Stderr {
		_ = o.file.Close() // may be closed already, or nil
	}
}

// abandonOutputs keeps the lock, so that no other temporary file appears before the program ends.
func abandonOutputs() {
	unfinished.Lock()
	for file := range unfinished.files {
		removeUnfinished(file)
	}
}

func removeUnfinished(file *os.File) {
	_ = file.Close() // Windows removes no open file.
	_ = os.Remove(file.Name())
	delete(unfinished.files, file)
}

// overlaps reports whether one output would overwrite the other, or run into it.
func (o *output) overlaps(other *output) bool {
	if o.target == "" || other.target == "" {
		return o.file == other.file
	}
	folder, name := filepath.Split(o.target)
	otherFolder, otherName := filepath.Split(other.target)
	info, err := os.Stat(folder + ".")
	otherInfo, otherErr := os.Stat(otherFolder + ".")
	return name == otherName && err == nil && otherErr == nil && os.SameFile(info, otherInfo)
}

// replaces reports whether the output takes the place of the file at path.
func (o *output) replaces(path string) bool {
	info, err := os.Stat(path)
	return err == nil && o.target != "" && o.old != nil && os.SameFile(info, o.old)
}
