package journal

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"sync"
	"time"

	"github.com/machmin/machmin/internal/atomicfile"
)

// syncEvery bounds what a power cut can lose. A kill loses nothing that Write has returned from.
const syncEvery = time.Second

// A Writer adds records. It is safe for concurrent use.
type Writer struct {
	codec codec
	file  *os.File

	mutex  sync.Mutex
	err    error // once a write is torn, no other may follow it
	synced time.Time
}

// Append opens the journal for writing after end, which a scan to the end of
// the file returned, and so cuts off a torn last line.
func (j Journal) Append(end Position) (*Writer, error) {
	file, err := os.OpenFile(j.Path, os.O_WRONLY|os.O_CREATE, 0o666)
	if errors.Is(err, fs.ErrPermission) && j.replaceByCopy() == nil {
		file, err = os.OpenFile(j.Path, os.O_WRONLY, 0)
	}
	if err != nil {
		return nil, err
	}
	if err = file.Truncate(end.Offset); err == nil {
		_, err = file.Seek(end.Offset, io.SeekStart)
	}
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return &Writer{codec: j.codec(), file: file, synced: time.Now()}, nil
}

// replaceByCopy makes the journal writable for this user. The first release made it writable only for its owner.
func (j Journal) replaceByCopy() error {
	file, err := os.Open(j.Path)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }() // only read
	return atomicfile.Write(j.Path, func(w io.Writer) error {
		_, err := io.Copy(w, file)
		return err
	})
}

// WriteWhole makes the journal of the records that fill puts, whole or not at all.
func (j Journal) WriteWhole(fill func(put func(Record) error) error) error {
	codec := j.codec()
	return atomicfile.Write(j.Path, func(w io.Writer) error {
		return fill(func(r Record) error {
			_, err := w.Write(codec.encode(r))
			return err
		})
	})
}

// Write hands a record to the operating system.
func (w *Writer) Write(r Record) error {
	due, err := w.write(w.codec.encode(r))
	if err != nil || !due {
		return err
	}
	return w.file.Sync() // outside the lock, so that the other workers go on
}

func (w *Writer) write(line []byte) (syncDue bool, err error) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if w.err == nil {
		_, w.err = w.file.Write(line)
	}
	if syncDue = time.Since(w.synced) >= syncEvery; syncDue {
		w.synced = time.Now()
	}
	return syncDue, w.err
}

// Close brings the records to the disk.
func (w *Writer) Close() error { return errors.Join(w.file.Sync(), w.file.Close()) }
