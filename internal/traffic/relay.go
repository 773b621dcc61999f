package traffic

import (
	"hash/maphash"

	"github.com/sabpcompat/sabpcompat/internal/capture"
)

// relay tells from a record which parties are the proxy, and whose PDUs that has passed on unchanged.
type relay struct {
	records map[string]*record // by their sources
	// The PDUs that the proxy has received lately. When newer is full, it takes the place of older.
	newer, older map[uint64]*Party
}

// record is a file that the proxy or a stand-in has written.
type record struct {
	isOfProxy bool
	own       map[*Party]bool // the ends that its writer had
}

func (r *relay) meet(p PDU, hop *Hop) {
	file := r.records[p.Source]
	if file == nil {
		if r.records == nil {
			r.records = map[string]*record{}
		}
		file = &record{own: map[*Party]bool{}}
		r.records[p.Source] = file
	}
	if p.Leg == capture.Relayed {
		file.isOfProxy = true
		file.own[hop.From] = true
	} else {
		file.own[hop.To] = true
	}
}

func (r *relay) markProxies() {
	for _, file := range r.records {
		for party := range file.own {
			party.IsProxy = party.IsProxy || file.isOfProxy
		}
	}
}

var seed = maphash.MakeSeed()

func (r *relay) receive(data []byte, from *Party) {
	const most = 1 << 14
	if r.newer == nil || len(r.newer) >= most {
		r.older = r.newer
		r.newer = map[uint64]*Party{}
	}
	r.newer[maphash.Bytes(seed, data)] = from
}

// originOf returns the node from which the proxy has got just these octets, or nil.
func (r *relay) originOf(data []byte) *Party {
	digest := maphash.Bytes(seed, data)
	if from := r.newer[digest]; from != nil {
		return from
	}
	return r.older[digest]
}
