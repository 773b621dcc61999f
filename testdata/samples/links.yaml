metrics: 127.0.0.1:9452
links:
  - name: rnc7
    cbc: 13.0.0
    rnc: 3.4.0
    listen-cbc: 127.0.0.1:3452
    dial-rnc: 192.0.2.7:3452
  - name: mme1
    cbc: sbcap:18.0.0
    mme: sbcap:9.3.0
    listen-cbc: 127.0.0.1:29168
    dial-mme: 192.0.2.9,198.51.100.9:29168
