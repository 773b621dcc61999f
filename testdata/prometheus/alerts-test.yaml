rule_files: [../../docs/alerts.yaml]
tests:
  - name: one bad event of each kind, on one link of two
    interval: 1m
    input_series:
      - {series: 'up{job="sabpcompat"}', values: 1x9}
      - {series: 'sabpcompat_answers_total{link="good",result="complete"}', values: 0+5x9}
      - {series: 'sabpcompat_answers_total{link="good",result="failed"}', values: 0x9}
      - {series: 'sabpcompat_answers_total{link="bad",result="failed"}', values: 0x4 1x4}
      - {series: 'sabpcompat_requests_unanswered_total{link="bad"}', values: 0x4 1x4}
      - {series: 'sabpcompat_requests_refused_total{link="bad"}', values: 0x4 1x4}
      - {series: 'sabpcompat_version_mismatches_total{link="bad",from="rnc"}', values: 0x4 1x4}
      - {series: 'sabpcompat_connections_total{link="bad",result="unreachable"}', values: 0x4 1x4}
      - {series: 'sabpcompat_indications_total{link="good",kind="warning"}', values: 0+5x9}
      - {series: 'sabpcompat_indications_total{link="bad",kind="failure"}', values: 0x4 1x4}
      - {series: 'sabpcompat_pdus_total{link="good",result="converted"}', values: 0+5x9}
      - {series: 'sabpcompat_pdus_total{link="bad",result="lossy"}', values: 0x4 1x4}
      - {series: 'sabpcompat_reloads_total{result="refused"}', values: 0x4 1x4}
      - {series: 'sabpcompat_records_lost_total', values: 0x4 1x4}
    promql_expr_test:
      - {expr: count(ALERTS), eval_time: 4m, exp_samples: []}
      - expr: count by (link) (ALERTS{alertstate="firing"})
        eval_time: 7m
        exp_samples: [{labels: '{link="bad"}', value: 7}, {labels: '{}', value: 2}]
  - name: the proxy is gone
    interval: 1m
    input_series:
      - {series: 'up{job="sabpcompat"}', values: 1 0x5}
    promql_expr_test:
      - {expr: 'count(ALERTS{alertname="ProxyDown",alertstate="firing"})', eval_time: 4m, exp_samples: [{labels: '{}', value: 1}]}
