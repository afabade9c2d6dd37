rule_files:
  - alerts.yml

scrape_configs:
  - job_name: osmo-sigscreen
    scrape_interval: 15s
    static_configs:
      - targets: ['127.0.0.1:9102'] # statsd_exporter
