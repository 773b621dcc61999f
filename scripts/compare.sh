#!/usr/bin/env bash
# Measures sabpcompat beside Erlang/OTP's asn1 and tshark, in one run.
# Needs Go and Debian's erlang-asn1, tshark and time. Takes about two minutes.
set -euo pipefail
cd "$(dirname "$0")/.."
for tool in go erlc escript tshark /usr/bin/time; do
  command -v "$tool" >/dev/null || { echo "$tool is missing: apt-get install erlang-asn1 tshark time" >&2; exit 2; }
done
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
bin=$work/sabpcompat
CGO_ENABLED=0 go build -o "$bin" ./cmd/sabpcompat
ratio() { awk -v a="$1" -v b="$2" 'BEGIN { printf "%.1f", a / b }'; }

echo "$(grep -m1 'model name' /proc/cpuinfo | cut -d: -f2 | xargs), $(nproc) cores; $(go env GOVERSION);" \
  "OTP $(erl -noshell -eval 'io:put_chars(erlang:system_info(otp_release)), halt().');" \
  "tshark $(tshark --version 2>/dev/null | awk 'NR == 1 { print $3 }')"

echo; echo "Codec, best of five"
erlc -bper +maps -o "$work" testdata/asn1/SABP-V13-0-0.asn
go test -run '^$' -bench 'Decode$|Encode$' -count 5 ./core >"$work/go.txt"
for pdu in write-replace kill; do
  read -r -a erlang < <(escript scripts/peer.escript "$work" "testdata/bench/$pdu.hex")
  i=0
  for job in Decode Encode; do
    read -r ns allocs < <(awk -v name="Benchmark$job/$pdu" 'index($1, name) { print $3, $7 }' "$work/go.txt" | sort -n | head -1)
    echo "  $job $pdu: $ns ns, $allocs allocations; Erlang ${erlang[i]} ns; $(ratio "${erlang[i]}" "$ns") times as fast"
    i=$((i + 1))
  done
done

# capture VERSION PAIRS FILE: so many Write-Replaces, each with its answer.
capture() {
  local pair
  pair=$("$bin" transcode --from rel13 --to "$1" testdata/bench/{write-replace,complete}.hex 2>/dev/null)
  awk -v n="$2" -v pair="$pair" 'BEGIN { while (n--) print pair }' | "$bin" encode --release "$1" -o "$3" 2>/dev/null
}

# measure RUNS COMMAND...: sets ms to the best wall time, and mib to the largest resident size.
measure() {
  local runs=$1 start
  shift
  : >"$work/times"
  : >"$work/sizes"
  for ((; runs > 0; runs--)); do
    start=$(date +%s%N)
    /usr/bin/time -q -a -o "$work/sizes" -f %M "$@" >/dev/null 2>"$work/stderr" || [ $? = 1 ] || { cat "$work/stderr" >&2; exit 2; }
    echo $(($(date +%s%N) - start)) >>"$work/times"
  done
  ms=$(ratio "$(sort -n "$work/times" | head -1)" 1000000)
  mib=$(ratio "$(sort -n "$work/sizes" | tail -1)" 1024)
}

capture rel13 60000 "$work/new.pcap"
capture rel4 60000 "$work/old.pcap"
capture rel4 600000 "$work/long.pcap"
echo; echo "A capture of 120,000 PDUs ($(ratio "$(wc -c <"$work/new.pcap")" 1000000) MB), best of five"
measure 5 tshark -r "$work/new.pcap" -T fields -e sabp.procedureCode -e sabp.Message_Identifier
peer=$ms
echo "  tshark, two fields: $ms ms, $mib MiB"
compare() {
  local label=$1
  shift
  measure 5 "$bin" "$@"
  echo "  $label: $ms ms, $mib MiB; $(ratio "$peer" "$ms") times as fast"
}
compare "check, all ok" check --cbc rel13 --rnc rel13 "$work/new.pcap"
compare "check, every request rejected" check --cbc rel13 --rnc rel4 "$work/new.pcap"
compare "check, every request misread" check --cbc rel4 --rnc rel13 "$work/old.pcap"
short_check=$ms
compare "transcode to hex" transcode --from rel4 --to rel13 "$work/old.pcap"
short_transcode=$ms

echo; echo "Ten times that capture, best of three"
measure 3 "$bin" check --cbc rel4 --rnc rel13 "$work/long.pcap"
echo "  check, every request misread: $ms ms, $mib MiB; $(ratio "$ms" "$short_check") times the time"
measure 3 "$bin" transcode --from rel4 --to rel13 "$work/long.pcap"
echo "  transcode to hex: $ms ms, $mib MiB; $(ratio "$ms" "$short_transcode") times the time"

echo; echo "From the shell, best of twenty"
measure 20 "$bin" transcode --from r99 --to rel13 testdata/samples/write-replace-r99.hex
echo "  transcode one PDU: $ms ms"
measure 20 "$bin" decode testdata/samples/write-replace-r99.hex
echo "  decode one PDU, version not named: $ms ms"
measure 20 "$bin" changes --from testdata/asn1/SABP-V13-0-0.asn --to rel13
echo "  changes from an ASN.1 file: $ms ms"
