# For statsd_exporter. The first match counts; the libraries' own counters keep their names.
mappings:
  - match: '^screening\.0\.(verdict|direction|answer|log|would)\.(\w+)$'
    match_type: regex
    name: 'sigscreen_${1}_total'
    labels:
      kind: '$2'
  - match: '^screening\.rule\.([^.]+)\.matched$'
    match_type: regex
    name: 'sigscreen_rule_matched_total'
    labels:
      rule: '$1'
  - match: '^screening\.rule\.([^.]+)\.(action|would)\.(\w+)$'
    match_type: regex
    name: 'sigscreen_rule_${2}_total'
    labels:
      rule: '$1'
      action: '$3'
  - match: '^screening\.interconnect\.([^.]+)\.would\.(\w+)$'
    match_type: regex
    name: 'sigscreen_interconnect_would_total'
    labels:
      interconnect: '$1'
      verdict: '$2'
  - match: '^screening\.interconnect\.([^.]+)\.verdict\.(\w+)$'
    match_type: regex
    name: 'sigscreen_interconnect_total'
    labels:
      interconnect: '$1'
      verdict: '$2'
  - match: '^screening\.link\.([^.]+)\.shed\.(\w+)$'
    match_type: regex
    name: 'sigscreen_link_shed_total'
    labels:
      link: '$1'
      cause: '$2'
  - match: '^screening\.link\.([^.]+)\.(\w+)$'
    match_type: regex
    name: 'sigscreen_link_${2}_total'
    labels:
      link: '$1'
  - match: '^screening\.table\.([^.]+)\.(\w+)$'
    match_type: regex
    name: 'sigscreen_table_total'
    labels:
      table: '$1'
      kind: '$2'
  - match: '^screening\.export\.(\w+)\.written$'
    match_type: regex
    name: 'sigscreen_export_written_total'
    labels:
      export: '$1'
  - match: '^screening\.export\.(\w+)\.lost\.(\w+)$'
    match_type: regex
    name: 'sigscreen_export_lost_total'
    labels:
      export: '$1'
      cause: '$2'
  - match: '^screening\.alarm\.0\.active$'
    match_type: regex
    name: 'sigscreen_alarms_active'
  - match: '^screening\.alarm\.0\.raised\.(\w+)$'
    match_type: regex
    name: 'sigscreen_alarms_raised_total'
    labels:
      kind: '$1'
  - match: '^screening\.alarm\.0\.(\w+)$'
    match_type: regex
    name: 'sigscreen_alarms_${1}_total'
  - match: '^screening\.\w+\.0\.(\w+)\.(\w+)$'
    match_type: regex
    name: 'sigscreen_${1}_total'
    labels:
      kind: '$2'
  - match: '^screening\.(\w+)\.0\.(\w+)$'
    match_type: regex
    name: 'sigscreen_${1}_${2}_total'
