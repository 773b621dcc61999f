package input

import "io"

// ReadAhead is [Read] for a file, which it parses on another core while yield
// works. yield, progress and o.Notice are all called on the caller's goroutine,
// in the order of the input. progress is given each count of octets read.
func ReadAhead(file io.Reader, name string, o Options, progress func(int), yield func(*Item) bool) {
	const batches = 4
	a := &ahead{file: file, batch: new(batch), full: make(chan *batch, batches), free: make(chan *batch, batches)}
	for range batches - 1 {
		a.free <- new(batch)
	}
	notice := o.Notice
	if notice != nil {
		o.Notice = func(note Note) {
			a.batch.notice = note
			a.handOver()
		}
	}
	go func() {
		defer close(a.full)
		Read(a, name, o, a.add)
		a.handOver()
	}()
	wanted := true
	// The loop runs to the end even after a stop, so that the file is no longer in use.
	for b := range a.full {
		for i := 0; wanted && i < len(b.items); i++ {
			wanted = yield(&b.items[i])
		}
		if progress(b.read); wanted && b.notice.Text != "" {
			notice(b.notice)
		}
		*b = batch{items: b.items[:0], data: b.data[:0], stop: !wanted}
		a.free <- b
	}
}

// batch is items, and what came to pass after them.
type batch struct {
	items  []Item
	data   []byte // of the items
	read   int
	notice Note
	stop   bool // on its way back: no more are wanted
}

// ahead is the reading side of ReadAhead.
type ahead struct {
	file       io.Reader
	batch      *batch
	full, free chan *batch
}

// These keep memory constant, also where a little gzip holds a lot.
const (
	batchItems = 1024
	batchSize  = 256 << 10
)

func (a *ahead) Read(p []byte) (int, error) {
	if a.batch.read >= batchSize {
		a.handOver()
	}
	if a.batch.stop {
		return 0, io.EOF
	}
	n, err := a.file.Read(p)
	a.batch.read += n
	return n, err
}

func (a *ahead) add(item *Item) bool {
	b := a.batch
	b.items = append(b.items, *item)
	if start := len(b.data); len(item.Data) > 0 {
		b.data = append(b.data, item.Data...)
		b.items[len(b.items)-1].Data = b.data[start:len(b.data):len(b.data)]
	}
	if len(b.items) >= batchItems || len(b.data) >= batchSize {
		a.handOver()
	}
	return !a.batch.stop
}

func (a *ahead) handOver() {
	a.full <- a.batch
	a.batch = <-a.free
}
