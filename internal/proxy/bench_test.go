package proxy_test

import (
	"bytes"
	"fmt"
	"net"
	"runtime"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/sabpcompat/sabpcompat/core"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
	"github.com/sabpcompat/sabpcompat/sabp"
)

// serialAt is where a Write-Replace of this size, and its answer, have their serial number.
const serialAt, answerSerialAt = 18, 17

// answer decodes each request strictly, and answers it with its serial number.
func answer(b *testing.B, rnc *node) {
	reply := rnc.encode(complete(warning(b, 0, 1)))
	go func() {
		var p core.PDU
		for {
			data, err := rnc.reader.Next()
			if err != nil || p.Decode(rnc.version, data) != nil {
				_ = rnc.Close() // the CBC notices
				return
			}
			copy(reply[answerSerialAt:], data[serialAt:serialAt+2])
			if _, err := rnc.Write(reply); err != nil {
				return
			}
		}
	}()
}

// BenchmarkLatency reports what the proxy adds to a request and its answer together.
func BenchmarkLatency(b *testing.B) {
	r := newRig(b)
	through, rnc := r.link()
	answer(b, rnc)
	conn, err := net.DialTCP("tcp", nil, r.upstream.Addr().(*net.TCPAddr))
	direct := newNode(b, conn, err, rnc.version)
	conn, err = r.upstream.AcceptTCP()
	answer(b, newNode(b, conn, err, rnc.version))

	nodes := []*node{through, direct}
	requests := [][]byte{through.encode(warning(b, 1, 10)), direct.encode(warning(b, 1, 10))}
	var times [2][]time.Duration
	for b.Loop() {
		for i, cbc := range nodes {
			start := time.Now()
			cbc.write(requests[i])
			_, err := cbc.reader.Next()
			times[i] = append(times[i], time.Since(start))
			testkit.Check(b, err)
		}
	}
	median := func(d []time.Duration) float64 {
		return float64(slices.Sorted(slices.Values(d))[len(d)/2].Nanoseconds()) / 1000
	}
	b.ReportMetric(median(times[0])-median(times[1]), "median-added-µs")
}

// BenchmarkLoad sends 1,000 requests on each of 40 links at once, and fails if an answer is lost or out of order.
func BenchmarkLoad(b *testing.B) {
	const links, pdus = 40, 1000
	for b.Loop() {
		upstream := listen(b)
		file := "cbc: rel13\nrnc: r99\nlinks:\n"
		for i := range links {
			file += fmt.Sprintf("- {name: rnc%d, listen-cbc: '127.0.0.1:0', dial-rnc: '%s'}\n", i, upstream.Addr())
		}
		config, err := load(b, file)
		r := start(b, config, err)
		var nodes sync.WaitGroup
		for i, link := range config.Links {
			conn, err := net.DialTCP("tcp", nil, net.TCPAddrFromAddrPort(r.Addr(i, 0)))
			cbc := newNode(b, conn, err, link.CBC)
			conn, err = upstream.AcceptTCP()
			answer(b, newNode(b, conn, err, link.RAN))
			request := cbc.encode(warning(b, 0, 10))
			nodes.Go(func() {
				for serial := range pdus {
					request[serialAt], request[serialAt+1] = byte(serial>>8), byte(serial)
					_, _ = cbc.Write(request) // the reader notices
				}
			})
			nodes.Go(func() {
				for serial := range pdus {
					data, err := cbc.reader.Next()
					if err != nil || !bytes.HasPrefix(data[answerSerialAt:], []byte{byte(serial >> 8), byte(serial)}) {
						m, _ := sabp.Decode(cbc.version, data)
						b.Errorf("answer %d: got %+v, %v", serial, m, err)
						return
					}
				}
			})
		}
		nodes.Wait()
		r.stop()
	}
	// All that the process has taken from the system, the stand-ins' share included.
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	b.ReportMetric(float64(memory.Sys)/(1<<20), "MiB")
}
