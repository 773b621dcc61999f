// Package input reads PDUs from whatever form they come in: captures, raw
// binary, JSON, and text as people paste it or programs log it.
//
// A text is not taken for one form. Each line is searched for runs of octets, in any
// notation, and the framing of PDUs says which runs are PDUs and where they end.
package input

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/capture"
)

// Form is a form of input.
type Form string

// The forms. Auto recognises the others by their content.
const (
	Auto    Form = "auto"
	Hex     Form = "hex"
	Dump    Form = "dump"
	Log     Form = "log"
	Base64  Form = "base64"
	JSON    Form = "json"
	Binary  Form = "binary"
	Capture Form = "pcap"
)

// Forms lists the forms for help texts.
const Forms = "auto, hex, dump, log, base64, json, binary or pcap"

// ParseForm reads the name of a form.
func ParseForm(name string) (Form, error) {
	form := Form(strings.ToLower(name))
	if alias, ok := map[Form]Form{"bin": Binary, "raw": Binary, "pcapng": Capture}[form]; ok {
		form = alias
	}
	if !slices.Contains([]Form{Auto, Hex, Dump, Log, Base64, JSON, Binary, Capture}, form) {
		return "", fmt.Errorf("unknown input form %q: use %s", name, Forms)
	}
	return form, nil
}

// Argument is the name of an input that was typed on the command line.
const Argument = "argument"

// Item is a PDU, or damage that has cost one. It is valid until the next is read.
type Item struct {
	capture.Event
	Source  string          // the input's name
	Line    int             // where it starts in a text, from 1
	Version *schema.Version // that a JSON record names, if it does
	Heard   *Heard          // set if it is no PDU, but a message that a modem has received; Data is then its content
}

// Options say how to read.
type Options struct {
	Form  Form
	Ports []uint16 // to take from a capture, beside the registered ones
	// Version is that of PDUs given as JER. Without it, a record must name its own.
	Version *schema.Version
	// PreferJER takes a record's "pdu" even if its "hex" says otherwise.
	PreferJER bool
	// Modem takes the messages in a modem's +CBM lines too.
	Modem bool
	// Notice is told of whatever the user should know that is not damage.
	Notice func(Note)
	// Ended, if set, is told the time of a capture file's latest packet, before reading returns.
	Ended func(time.Time)
}

// Note is a remark on an input.
type Note struct {
	Text string
	// PassedOver says in a few words what was not read, such as "3 packets". It is empty if all was.
	PassedOver string
}

const bufferSize = 64 << 10

// Read calls yield for each item in r, until it returns false. It reads no further
// ahead than it must, so that a pipe's PDUs are handled as they arrive.
func Read(r io.Reader, name string, o Options, yield func(*Item) bool) {
	out := &emitter{yield: yield, notice: o.Notice, item: Item{Source: name}}
	defer out.close()
	in := bufio.NewReaderSize(r, bufferSize)
	if o.Form != Binary {
		unpacked, release, err := decompress(in)
		defer release()
		if err != nil {
			out.fail(0, err)
			return
		}
		in = unpacked
	}
	head, err := peek(in)
	switch auto := o.Form == Auto || o.Form == ""; {
	case err != nil:
		out.fail(0, err)
	case o.Form == Capture || auto && capture.IsCapture(head):
		tally := capture.Read(in, o.Ports, out.event)
		out.notOpened(tally, "frame")
		if o.Ended != nil {
			o.Ended(tally.Latest)
		}
	case o.Form == Binary:
		capture.ReadStream(in, out.event)
	case auto && isBinary(head):
		readBinary(in, out)
	default:
		readText(newLineReader(decodeText(in, head)), o, out)
	}
}

// peek returns the start of the input: enough to tell its form, and whatever else has arrived.
func peek(in *bufio.Reader) ([]byte, error) {
	const least, most = 5, 512
	head, err := in.Peek(least)
	if err == nil {
		return in.Peek(min(in.Buffered(), most))
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return head, err
}
