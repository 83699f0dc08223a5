# For `promtool test rules`: each alert fires when it should, and not for the healthy or stopped line beside it.
rule_files:
  - ../../deploy/prometheus-alerts.yml

tests:
  - interval: 1m
    input_series:
      - { series: 'up{job="linegate", instance="a"}', values: "0x30" }
      - { series: 'up{job="linegate", instance="b"}', values: "1x30" }
      - { series: 'linegate_line_problem{line="LOST", code="port-absent", health="down"}', values: "1x30" }
      - { series: 'linegate_line_problem{line="OFF", code="stopped", health="down"}', values: "1x30" }
      - { series: 'linegate_line_problem{line="SHOP", code="no-caller", health="warning"}', values: "1x30" }
      - { series: 'linegate_line_problem{line="BANK", code="messages-in-doubt", health="warning"}', values: "1x30" }
      - { series: 'linegate_outbox_in_doubt_messages{line="BANK"}', values: "2x30" }
      - { series: 'linegate_outbox_in_doubt_messages{line="SHOP"}', values: "0x30" }
      - { series: 'linegate_outbox_messages{line="OFF"}', values: "3x30" }
      - { series: 'linegate_outbox_messages{line="SHOP"}', values: "30x30" }
      - { series: 'linegate_line_state{line="OFF", state="STOPPED"}', values: "1x30" }
      - { series: 'linegate_line_state{line="SHOP", state="STOPPED"}', values: "0x30" }
      - { series: 'linegate_port_losses_total{line="LOST"}', values: "0+1x30" }
      - { series: 'linegate_port_losses_total{line="BANK"}', values: "0x15 1x15" }
      - { series: 'linegate_bcc_errors_total{line="SHOP"}', values: "0+10x30" }
      - { series: 'linegate_naks_received_total{line="SHOP"}', values: "0x30" }
      - { series: 'linegate_messages_received_total{line="SHOP"}', values: "0+100x30" }
      - { series: 'linegate_messages_sent_total{line="SHOP"}', values: "0x30" }
      - { series: 'linegate_bcc_errors_total{line="BANK"}', values: "0+1x30" }
      - { series: 'linegate_naks_received_total{line="BANK"}', values: "0x30" }
      - { series: 'linegate_messages_received_total{line="BANK"}', values: "0+100x30" }
      - { series: 'linegate_messages_sent_total{line="BANK"}', values: "0x30" }
      - { series: 'linegate_node_ready{instance="b"}', values: "1x30" }
      - { series: 'linegate_node_ready{instance="c"}', values: "0x30" }
      - { series: 'linegate_unowned_lines{instance="b"}', values: "2x30" }
      - { series: 'linegate_store_synchronous_standby{instance="b"}', values: "0x30" }
    promql_expr_test:
      - expr: sum by (alertname, line, instance) (ALERTS{alertstate="firing"})
        eval_time: 0m
        exp_samples:
          - { labels: '{alertname="LinegateMessagesInDoubt", line="BANK"}', value: 1 }
      - expr: sum by (alertname, line, instance) (ALERTS{alertstate="firing"})
        eval_time: 25m
        exp_samples:
          - { labels: '{alertname="LinegateGatewayDown", instance="a"}', value: 1 }
          - { labels: '{alertname="LinegateNodeNotReady", instance="c"}', value: 1 }
          - { labels: '{alertname="LinegateLinesWithoutNode"}', value: 1 }
          - { labels: '{alertname="LinegateNoSynchronousStandby"}', value: 1 }
          - { labels: '{alertname="LinegateLineDown", line="LOST"}', value: 1 }
          - { labels: '{alertname="LinegateLineStoppedWithMessages", line="OFF"}', value: 1 }
          - { labels: '{alertname="LinegateMessagesInDoubt", line="BANK"}', value: 1 }
          - { labels: '{alertname="LinegateLineNeedsAttention", line="SHOP"}', value: 1 }
          - { labels: '{alertname="LinegatePortFlapping", line="LOST"}', value: 1 }
          - { labels: '{alertname="LinegateLineNoisy", line="SHOP"}', value: 1 }
    alert_rule_test:
      - alertname: LinegateLineDown
        eval_time: 25m
        exp_alerts:
          - exp_labels: { line: LOST, code: port-absent, health: down, severity: critical }
            exp_annotations: { summary: "Line LOST is down: port-absent" }
