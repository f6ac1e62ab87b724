blueprint:
  name: "ScreenKey: show a sensor"
  description: >-
    The key shows a sensor's name over its value and unit, rounded to the sensor's display precision.
    It changes colour below a lower limit and above an upper one. Text states are shown as they are
    worded in Home Assistant. A door or window shows by its icon and colour whether it is open.
    A press does nothing.
  domain: automation
  homeassistant:
    min_version: 2025.10.0
  input:
    key:
      name: Key
      description: >-
        One of the wall's keys, such as "Key 1". It takes one automation on each page.
        The buttons of other MQTT devices are listed too, but do not work here.
      selector:
        entity:
          filter:
            domain: event
            integration: mqtt
            device_class: button
    entity:
      name: Sensor
      description: What the key shows.
      selector:
        entity:
          filter:
            domain: [sensor, binary_sensor, number, input_number, counter]
    options:
      name: Options
      icon: mdi:tune
      collapsed: true
      input:
        page:
          name: Page
          description: One of the pages in the wall's config.
          default: main
          selector:
            text:
        label:
          name: Label
          description: Replaces the sensor's name. More than about seven letters scroll.
          default: ""
          selector:
            text:
              multiline: true
        icon:
          name: Icon
          description: Stands beside the value, in place of the sensor's name.
          default: ""
          selector:
            icon:
        low:
          name: Lower limit
          description: In the sensor's unit. Leave it empty for none.
          default: null
          selector:
            number:
              mode: box
              step: any
        high:
          name: Upper limit
          description: In the sensor's unit. Leave it empty for none.
          default: null
          selector:
            number:
              mode: box
              step: any
        low_color:
          name: Colour below the lower limit
          description: For green, orange and red as a value rises, make this green and the next orange.
          default: orange
          selector: &colors
            select:
              mode: dropdown
              custom_value: true
              options: [green, dark-green, green-orange, orange, dark-orange, red-orange, red, dark-red]
        normal_color:
          name: Colour within the limits
          description: Also at a limit, and for a state that is not a number.
          default: green
          selector: *colors
        high_color:
          name: Colour above the upper limit
          description: Also for an open door or window. Like the others, it can be a CSS name or a hex code.
          default: red
          selector: *colors
        fault_color:
          name: Colour when unavailable
          description: Also when unknown.
          default: dark-red
          selector: *colors

mode: parallel
max: 1000

variables:
  key: !input key
  page: !input page
  label: !input label
  icon: !input icon
  entity: !input entity
  low: !input low
  high: !input high
  low_color: !input low_color
  normal_color: !input normal_color
  high_color: !input high_color
  fault_color: !input fault_color
  # None while the wall is offline.
  wall: "{{ state_attr(key, 'topic') }}"
  set_topic: "{{ wall }}/page/{{ page | trim or 'main' }}/key/{{ state_attr(key, 'key') }}/set"

triggers:
  - trigger: state
    entity_id: !input entity
  - trigger: state
    entity_id: !input key
    attribute: topic
    id: wall
  - trigger: homeassistant
    event: start
  - trigger: event
    event_type: automation_reloaded

conditions:
  - "{{ wall is not none }}"

actions:
  # After a broker's restart, the key looks available even before the wall has connected again.
  - if:
      - condition: trigger
        id: wall
    then:
      - wait_for_trigger:
          - trigger: mqtt
            topic: "{{ wall }}/status"
            payload: online
          - trigger: state
            entity_id: !input key
            to: unavailable
  - condition: template
    value_template: "{{ not is_state(key, 'unavailable') }}"

  # On its own, so that a wall which does not know the field is still painted.
  - action: mqtt.publish
    data:
      topic: "{{ set_topic }}/source"
      payload: homeassistant

  # One template, since a variable would turn a name such as "1.50" into a number.
  - action: mqtt.publish
    data:
      topic: "{{ set_topic }}"
      payload: >-
        {% set state = states(entity, rounded=true) if states[entity] is not none else 'unavailable' %}
        {% set unit = state_attr(entity, 'unit_of_measurement') or '' %}
        {% set time = as_datetime(state, none) if is_state_attr(entity, 'device_class', 'timestamp') %}
        {% set no_break = '\u00a0' %}
        {% set opening = {'door': ['door-closed', 'door-open'], 'garage_door': ['garage', 'garage-open'],
                          'window': ['window-closed', 'window-open'], 'opening': ['square', 'square-outline']}
                         .get(state_attr(entity, 'device_class')) if state in ['on', 'off'] %}

        {% if state in ['unavailable', 'unknown'] %}
          {% set value, color = state | capitalize, fault_color %}
        {% elif is_number(state) %}
          {% set value = state ~ (unit if unit[:1] in ['', '%', '°'] else ' ' ~ unit) %}
          {% set color = low_color if is_number(low) and state | float < low | float
                         else high_color if is_number(high) and state | float > high | float
                         else normal_color %}
        {% elif time %}
          {% set value, color = as_local(time).strftime('%d %b %H:%M'), normal_color %}
        {% else %}
          {% set value = state_translated(entity) %}
          {% set color = high_color if opening and state == 'on' else normal_color %}
        {% endif %}

        {# A line that cannot wrap scrolls, and so never pushes the other off the key. #}
        {% set name = label or ('' if icon else state_attr(entity, 'friendly_name') or entity) %}
        {% set text = (name ~ '\n' ~ value) | replace(' ', no_break) if name else value %}
        {% if opening and not icon %}
          {% set icon, text = 'mdi:' ~ opening[(state == 'on') | int], name %}
        {% endif %}

        {% set blank = dict.fromkeys(['bitmap', 'image', 'icon', 'text', 'color', 'progress', 'graph',
                                      'invert', 'blink', 'span', 'goto', 'double', 'repeat']) %}
        {{ dict(blank, icon=icon or none, text=text, color=color) | to_json }}
