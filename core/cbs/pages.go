// Package cbs reads and writes what a cell broadcast message says: the CB Data
// pages of TS 23.041, the alphabets of TS 23.038, and the serial numbers, message
// identifiers, warning types, geofences and network identities that go with them.
// [Judge] says what keeps a phone from showing a text.
package cbs

import "slices"

// CB Data is a page count, then each page and the number of its octets that are
// in use (TS 23.041 9.4.2.2.5).
const (
	pageSize = 82
	maxPages = 15
)

// MaxSize is the size in octets of CB Data with all 15 pages.
const MaxSize = 1 + maxPages*(pageSize+1)

// Size returns the number of octets that the CB Data at the start of content
// takes, by its page count. It reports false if content does not start with CB Data.
func Size(content []byte) (int, bool) {
	if len(content) == 0 || content[0] < 1 || content[0] > maxPages {
		return 0, false
	}
	size := 1 + int(content[0])*(pageSize+1)
	return size, size <= len(content)
}

// Trim returns CB Data without the zero octets that follow its last page.
// Anything else comes back whole.
func Trim(content []byte) []byte {
	size, ok := Size(content)
	if !ok || slices.ContainsFunc(content[size:], func(b byte) bool { return b != 0 }) {
		return content
	}
	return content[:size]
}

type page struct {
	octets []byte // all 82
	used   int
}

func splitPages(content []byte) ([]page, bool) { return appendPages(nil, content) }

// appendPages reports false for content that is not CB Data.
func appendPages(pages []page, content []byte) ([]page, bool) {
	size, ok := Size(content)
	if !ok {
		return nil, false
	}
	for p := range slices.Chunk(content[1:size], pageSize+1) {
		if p[pageSize] > pageSize {
			return nil, false
		}
		pages = append(pages, page{p[:pageSize], int(p[pageSize])})
	}
	return pages, true
}

// DecodeCut is [Decode] for CB Data that ends before its last page does. It returns what is left of the text.
//
// Plumbing: it lets a misreading be shown.
func DecodeCut(s Scheme, content []byte) (Alert, bool) {
	if size, whole := Size(content); whole || size == 0 {
		return Alert{}, false
	}
	mended := []byte{0}
	for p := range slices.Chunk(content[1:], pageSize+1) {
		mended[0]++
		mended = append(mended, p...)
		if len(p) <= pageSize {
			mended = append(mended, make([]byte, pageSize-len(p))...)
			mended = append(mended, byte(len(p)))
		}
	}
	alert, ok := Decode(s, mended)
	return alert, ok && alert.Text != ""
}
