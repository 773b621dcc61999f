#!/usr/bin/env bash
# Measures sabpcompat beside Erlang/OTP's asn1 and tshark, in one run.
# Needs Go and Debian's erlang-asn1, tshark and time. Takes about five minutes.
#
#   scripts/compare.sh [NGAP.asn CAPTURE]
#
# Given the ASN.1 of NGAP and a capture of it, it times the decoding of that too.
set -euo pipefail
ngap=${1:+$(realpath "$1")}
traffic=${1:+$(realpath "${2:?give a capture after the ASN.1}")}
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
  read -r -a erlang < <(escript scripts/peer.escript "$work" SABP-V13-0-0 PDU "testdata/bench/$pdu.hex")
  i=0
  for job in Decode Encode; do
    read -r ns allocs < <(awk -v name="Benchmark$job/$pdu" 'index($1, name) { print $3, $7 }' "$work/go.txt" | sort -n | head -1)
    echo "  $job $pdu: $ns ns, $allocs allocations; Erlang ${erlang[i]} ns; $(ratio "${erlang[i]}" "$ns") times as fast"
    i=$((i + 1))
  done
done

if [ -n "$ngap" ]; then
  "$bin" encode --release "$ngap" "$traffic" >"$work/ngap.hex" 2>/dev/null
  # erlc takes one module to a file, and no no-break spaces.
  sed 's/\xc2\xa0/ /g' "$ngap" | awk -v dir="$work" '
    !file && /^NGAP-/ { file = dir "/" $1 ".asn"; print $1 ".asn" >(dir "/Peer.set.asn") }
    file { print >file }
    /^END/ { file = "" }'
  (cd "$work" && erlc -bper +maps Peer.set.asn)
  read -r erlang_ns _ < <(escript scripts/peer.escript "$work" Peer NGAP-PDU "$work/ngap.hex")
  ns=$(BENCH_ASN1=$ngap BENCH_HEX=$work/ngap.hex go test -run '^$' -bench Supplied -count 5 ./core |
    awk '/ns\/op/ { print $3 }' | sort -n | head -1)
  echo "  Decode NGAP, mean of $(wc -l <"$work/ngap.hex") PDUs: $ns ns; Erlang $erlang_ns ns; $(ratio "$erlang_ns" "$ns") times as fast"
fi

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
capture rel13 600000 "$work/long.pcap"
capture rel4 600000 "$work/long-old.pcap"
"$bin" decode --format json "$work/new.pcap" >"$work/new.json"

# peer LABEL RUNS COMMAND...: measures what the next lines are compared with.
peer() {
  measure "${@:2}"
  peer_ms=$ms
  echo "  $1: $ms ms, $mib MiB"
}

# compare LABEL ARGUMENT...: measures sabpcompat, and keeps its time under the label.
declare -A short
compare() {
  measure 5 "$bin" "${@:2}"
  short[$1]=$ms
  local relation
  relation="$(ratio "$peer_ms" "$ms") times as fast"
  [ "${ms%.*}" -lt "${peer_ms%.*}" ] || relation="$(ratio "$ms" "$peer_ms") times as long"
  echo "    $1: $ms ms, $mib MiB; $relation"
}

echo; echo "A capture of 120,000 PDUs ($(ratio "$(wc -c <"$work/new.pcap")" 1000000) MB); tshark best of two (-T ek once), the rest of five"
peer "tshark, two fields" 2 tshark -r "$work/new.pcap" -T fields -e sabp.procedureCode -e sabp.Message_Identifier
compare "check, all ok" check --cbc rel13 --rnc rel13 "$work/new.pcap"
compare "check, rejected" check --cbc rel13 --rnc rel4 "$work/new.pcap"
compare "check, misread" check --cbc rel4 --rnc rel13 "$work/old.pcap"
peer "tshark -O sabp" 2 tshark -r "$work/new.pcap" -O sabp
compare decode decode "$work/new.pcap"
compare report report "$work/new.pcap"
compare "report, misread" report --rnc rel13 "$work/old.pcap"
peer "tshark -T ek" 1 tshark -r "$work/new.pcap" -T ek
compare "decode to JSON" decode --format json "$work/new.pcap"
compare encode encode "$work/new.json"
peer "transcode" 5 "$bin" transcode --from rel4 --to rel13 "$work/old.pcap"
short[transcode]=$ms
compare "transcode from auto" transcode --from auto --to rel13 "$work/old.pcap"
compare diff diff "$work/new.pcap" "$work/new.pcap"
compare "diff of two versions" diff "$work/old.pcap" "$work/new.pcap"

# longer LABEL ARGUMENT...: measures the command of that label on ten times the input.
longer() {
  measure 1 "$bin" "${@:2}"
  echo "  $1: $ms ms, $mib MiB; $(ratio "$ms" "${short[$1]}") times as long"
}

echo; echo "Ten times that capture, one run"
longer "check, misread" check --cbc rel4 --rnc rel13 "$work/long-old.pcap"
longer transcode transcode --from rel4 --to rel13 "$work/long-old.pcap"
longer "transcode from auto" transcode --from auto --to rel13 "$work/long-old.pcap"
longer decode decode "$work/long.pcap"
longer "decode to JSON" decode --format json "$work/long.pcap"
longer report report "$work/long.pcap"
longer diff diff "$work/long.pcap" "$work/long.pcap"
longer encode encode "$work"/new.json{,,,,,,,,,}

echo; echo "From the shell, best of twenty"
measure 20 "$bin" transcode --from r99 --to rel13 testdata/samples/write-replace-r99.hex
echo "  transcode one PDU: $ms ms"
measure 20 "$bin" decode testdata/samples/write-replace-r99.hex
echo "  decode one PDU, version not named: $ms ms"
measure 20 "$bin" changes --from testdata/asn1/SABP-V13-0-0.asn --to rel13
echo "  changes from an ASN.1 file: $ms ms"
