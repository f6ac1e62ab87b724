notify:
  fields:
    text: &text
      example: The washing is done
      selector:
        text:
          multiline: true
    icon: &icon
      selector:
        icon:
    color: &color
      selector:
        select:
          mode: dropdown
          custom_value: true
          options: [green, dark-green, green-orange, orange, dark-orange, red-orange, red, dark-red]
    duration:
      default: 5
      selector:
        number:
          min: 1
          max: 86400
          mode: box
          unit_of_measurement: s
    blink: &blink
      selector:
        boolean:
    key:
      selector: &number
        number:
          min: 1
          max: 256
          mode: box
    wall: &wall
      selector:
        config_entry:
          integration: screenkey

set_key:
  fields:
    key:
      required: true
      selector: *number
    page:
      default: main
      selector:
        text:
    text: *text
    icon: *icon
    color: *color
    progress:
      selector:
        number:
          min: 0
          max: 100
          unit_of_measurement: "%"
    blink: *blink
    wall: *wall

show_page:
  fields:
    page:
      required: true
      example: main
      selector:
        text:
    wall: *wall
