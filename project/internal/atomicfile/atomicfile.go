// Package atomicfile writes files so that a kill or a full disk leaves the old ones whole.
package atomicfile

import (
	"bufio"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/sync/errgroup"
)

const bufferSize = 1 << 16

// File is a path and the function that writes its content. The writer is buffered and keeps its
// first error, which is reported even if Write drops it.
type File struct {
	Path  string
	Write func(io.Writer) error
}

// Bytes returns a File with the given content.
func Bytes(path string, data []byte) File {
	return File{path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	}}
}

// Write writes all files at once under temporary names, and only when all are on the disk moves
// them into place, in order.
func Write(ctx context.Context, files ...File) error {
	drafts := make([]draft, len(files))
	defer func() {
		for _, d := range drafts {
			d.discard()
		}
	}()
	group, writing := errgroup.WithContext(ctx)
	for i, file := range files {
		group.Go(func() error { return cannotWrite(file.Path, drafts[i].write(writing, file)) })
	}
	if err := group.Wait(); err != nil {
		return err
	}
	for i, d := range drafts {
		if err := checkReplaceable(d.target); err != nil {
			return cannotWrite(files[i].Path, err)
		}
	}
	for i, d := range drafts {
		if err := rename(d.temporary, d.target); err != nil {
			return cannotWrite(files[i].Path, err)
		}
	}
	return nil
}

// draft is a file that is not yet in place.
type draft struct{ temporary, target string }

func (d *draft) write(ctx context.Context, file File) (err error) {
	d.target = file.Path
	if target, err := filepath.EvalSymlinks(file.Path); err == nil {
		d.target = target // replace what a link points to, not the link
	}
	old, statErr := os.Stat(d.target)
	if statErr == nil && !old.Mode().IsRegular() {
		return errNotRegular
	}
	out, err := createTemporary(d.target)
	if err != nil {
		return err
	}
	d.temporary = out.Name()
	defer func() {
		if closeErr := out.Close(); err == nil {
			err = closeErr
		}
	}()
	if statErr == nil {
		_ = out.Chmod(old.Mode().Perm()) // some file systems have no modes
	}
	buffered := bufio.NewWriterSize(cancellable{ctx, out}, bufferSize)
	if err := file.Write(buffered); err != nil {
		return err
	}
	if err := buffered.Flush(); err != nil {
		return err
	}
	return out.Sync()
}

func (d *draft) discard() {
	if d.temporary != "" {
		_ = os.Remove(d.temporary) // it is already gone if it was moved into place
	}
}

// createTemporary differs from os.CreateTemp in leaving the permissions to the umask.
func createTemporary(target string) (*os.File, error) {
	name := temporaryPrefix(target) + rand.Text() + ".tmp"
	return os.OpenFile(filepath.Join(filepath.Dir(target), name), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

// temporaryPrefix stands for the target's name, which may already be as long as a name can be.
func temporaryPrefix(target string) string {
	return fmt.Sprintf(".meshmatch-%08x-", crc32.ChecksumIEEE([]byte(filepath.Base(target))))
}

// Sweep removes the temporary files that killed writers of these files left. It would make a
// writer that is still at work fail.
func Sweep(files ...File) {
	for _, file := range files {
		dir := filepath.Dir(file.Path)
		entries, _ := os.ReadDir(dir) // litter that cannot be removed does no harm
		for _, entry := range entries {
			if strings.HasPrefix(entry.Name(), temporaryPrefix(file.Path)) {
				_ = os.Remove(filepath.Join(dir, entry.Name()))
			}
		}
	}
}

type cancellable struct {
	ctx context.Context
	out io.Writer
}

func (c cancellable) Write(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.out.Write(p)
}

var errNotRegular = errors.New("a folder or a device has that name")

// cannotWrite names the user's file in place of the temporary one.
func cannotWrite(path string, err error) error {
	if err == nil {
		return nil
	}
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	} else if cause, ok := errors.AsType[*os.LinkError](err); ok {
		err = cause.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
