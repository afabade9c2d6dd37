groups:
  - name: osmo-sigscreen
    rules:
      - alert: SigscreenSpoofing
        expr: increase(sigscreen_alarms_raised_total{kind!~"condition|displaced"}[15m]) > 0
        annotations:
          summary: "Signs of spoofing ({{ $labels.kind }}); `show screening alarms` or the log says whom to warn"
      - alert: SigscreenDisplaced
        expr: increase(sigscreen_alarms_raised_total{kind="displaced"}[15m]) > 0
        annotations:
          summary: "Two networks claimed one subscriber, and one registration was false; the log says who"
      - alert: SigscreenAlarm
        expr: sigscreen_alarms_active > 0
        annotations:
          summary: "An alarm is raised; see `show screening alarms`"
      - alert: SigscreenStopsMuch
        expr: sum by (instance, interconnect) (rate(sigscreen_interconnect_total{verdict=~"drop|reject"}[10m]))
          > 0.05 * sum by (instance, interconnect) (rate(sigscreen_interconnect_total[10m]))
        annotations:
          summary: "Over 5% of what comes in on {{ $labels.interconnect }} is stopped, by an attack or a wrong policy"
      - alert: SigscreenWouldStopMuch
        expr: sum by (instance, interconnect) (rate(sigscreen_interconnect_would_total[10m]))
          > 0.05 * sum by (instance, interconnect) (rate(sigscreen_interconnect_total[10m]))
        annotations:
          summary: "`mode enforce` would stop over 5% of what comes in on {{ $labels.interconnect }}"
      - alert: SigscreenExportLoses
        expr: increase(sigscreen_export_lost_total[15m]) > 0
        annotations:
          summary: "Export {{ $labels.export }} loses events ({{ $labels.cause }})"
      - alert: SigscreenTableFull
        expr: increase(sigscreen_table_total{kind=~"replaced|refused"}[15m]) > 0
        annotations:
          summary: "Table {{ $labels.table }} is short of room"
      - alert: SigscreenStore
        expr: increase(sigscreen_store_total[15m]) > 0
        annotations:
          summary: "The state store reports {{ $labels.kind }}"
      - alert: SigscreenQueueFull
        expr: increase(sigscreen_queue_total{kind="full"}[15m]) > 0
        annotations:
          summary: "A link's send queue is full"
      - alert: SigscreenSheds
        expr: increase(sigscreen_link_shed_total[15m]) > 0
        annotations:
          summary: "Messages from {{ $labels.link }} passed, but could not be sent on ({{ $labels.cause }})"
      - alert: SigscreenReloadRefused
        expr: increase(sigscreen_reload_total{kind="refused"}[15m]) > 0
        annotations:
          summary: "A reload was refused, and the old policy is in force"
      - alert: SigscreenSilent
        expr: sum by (instance) (rate(sigscreen_verdict_total[10m])) == 0
        annotations:
          summary: "No message has been screened for ten minutes"
