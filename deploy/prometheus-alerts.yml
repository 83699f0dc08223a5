# Alert rules for Linegate. Name this file under `rule_files`, and scrape /metrics in a job called linegate.
# docs/troubleshooting.md explains each problem's code.
groups:
  - name: linegate
    rules:
      - alert: LinegateGatewayDown
        expr: up{job="linegate"} == 0
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: "Gateway {{ $labels.instance }} does not answer"

      # A line that an operator has stopped is left out, unless messages wait for it.
      - alert: LinegateLineDown
        expr: linegate_line_problem{health="down", code!="stopped"} == 1
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: "Line {{ $labels.line }} is down: {{ $labels.code }}"

      - alert: LinegateLineStoppedWithMessages
        expr: linegate_outbox_messages > 0 and on (job, instance, line) linegate_line_state{state="STOPPED"} == 1
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: "Line {{ $labels.line }} is stopped, and its outbox holds {{ $value }}"

      # Only a person can settle these, so waiting does not help.
      - alert: LinegateMessagesInDoubt
        expr: linegate_outbox_in_doubt_messages > 0
        labels:
          severity: critical
        annotations:
          summary: "Line {{ $labels.line }} has messages that may or may not have arrived: {{ $value }}"

      - alert: LinegateLineNeedsAttention
        expr: linegate_line_problem{health="warning", code!="messages-in-doubt"} == 1
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "Line {{ $labels.line }} needs attention: {{ $labels.code }}"

      - alert: LinegatePortFlapping
        expr: increase(linegate_port_losses_total[15m]) > 5
        labels:
          severity: warning
        annotations:
          summary: "Line {{ $labels.line }} keeps losing its port"

      - alert: LinegateLineNoisy
        expr: >-
          increase(linegate_bcc_errors_total[15m]) + increase(linegate_naks_received_total[15m])
          > 5 + 0.05 * (increase(linegate_messages_received_total[15m]) + increase(linegate_messages_sent_total[15m]))
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "More than one block in 20 is damaged on line {{ $labels.line }}"

      # The rest are for several gateways on one database.
      - alert: LinegateNodeNotReady
        expr: linegate_node_ready == 0
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: "Gateway {{ $labels.instance }} cannot use its database"

      - alert: LinegateLinesWithoutNode
        expr: max by (job) (linegate_unowned_lines) > 0
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: "Lines that no node has taken over: {{ $value }}"

      - alert: LinegateNoSynchronousStandby
        expr: max by (job) (linegate_store_synchronous_standby) == 0
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: "A failover of the database could lose acknowledged messages"
