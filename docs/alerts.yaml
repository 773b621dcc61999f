# Prometheus alert rules for the proxy. Scrape it under the job name sabpcompat.
groups:
  - name: sabpcompat
    rules:
      - alert: ProxyDown
        expr: up{job="sabpcompat"} == 0 or absent(up{job="sabpcompat"})
        for: 1m
        labels: {severity: critical}
        annotations: {summary: "The proxy does not answer, so warnings may reach no node."}
      - alert: NodeFailsRequests
        expr: increase(sabpcompat_answers_total{result=~"failed|error"}[10m]) > 0
        labels: {severity: critical}
        annotations: {summary: "A node has failed a request. The log has the cause."}
      - alert: RequestUnanswered
        expr: increase(sabpcompat_requests_unanswered_total[10m]) > 0
        labels: {severity: critical}
        annotations: {summary: "A request has no answer, and may or may not have been carried out."}
      - alert: RequestRefused
        expr: increase(sabpcompat_requests_refused_total[10m]) > 0
        labels: {severity: critical}
        annotations: {summary: "The proxy has not passed a request on."}
      - alert: WrongVersion
        expr: increase(sabpcompat_version_mismatches_total[1h]) > 0
        labels: {severity: critical}
        annotations: {summary: "A node does not look like its configured version. Warnings may be garbled."}
      - alert: NodeUnreachable
        expr: increase(sabpcompat_connections_total{result="unreachable"}[10m]) > 0
        labels: {severity: critical}
        annotations: {summary: "The proxy cannot reach a node."}
      - alert: AreasOutOfService
        expr: increase(sabpcompat_indications_total{kind="failure"}[10m]) > 0
        labels: {severity: warning}
        annotations: {summary: "A node has areas that cannot broadcast."}
      - alert: PDUNotPassedOnWhole
        expr: increase(sabpcompat_pdus_total{result=~"lossy|refused|undecodable|lost|misread|rejected"}[10m]) > 0
        labels: {severity: warning}
        annotations: {summary: "A PDU has not reached its receiver as it was meant."}
      - alert: ReloadRefused
        expr: increase(sabpcompat_reloads_total{result="refused"}[1h]) > 0
        labels: {severity: warning}
        annotations: {summary: "The proxy runs on its earlier settings."}
      - alert: EvidenceLost
        expr: increase(sabpcompat_records_lost_total[10m]) > 0 or increase(sabpcompat_log_lines_lost_total[10m]) > 0
        labels: {severity: warning}
        annotations: {summary: "The record or the log is incomplete."}
