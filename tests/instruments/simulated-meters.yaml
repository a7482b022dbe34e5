# For pyvisa-sim: a multimeter and a scanner. Any command that is not listed goes into the error queue.
spec: "1.0"
devices:
  meter:
    eom: &endings
      GPIB INSTR: {q: "\n", r: "\n"}
      USB INSTR: {q: "\n", r: "\n"}
      TCPIP INSTR: {q: "\n", r: "\n"}
      TCPIP SOCKET: {q: "\n", r: "\n"}
    error: &queue
      error_queue:
        - q: "SYST:ERR?"
          default: '+0,"No error"'
          command_error: '-113,"Undefined header"'
    dialogues:
      - q: "*CLS"
      - q: "CONF:CURR:DC"
      - {q: "READ?", r: "+1.20000000E-02"}
  scanner:
    eom: *endings
    error: *queue
    dialogues:
      - q: "*CLS"
      - q: "CONF:VOLT:DC (@101)"
      - q: "CONF:FREQ (@102)"
      - q: "CONF:CURR:DC (@121)"
      - q: "ROUT:SCAN (@101,102,121)"
      - {q: "READ?", r: "+2.50000000E+00,+9.90000000E+37,+8.00000000E-03"}
resources:
  GPIB0::22::INSTR: {device: meter}
  USB0::0x1111::0x2222::1234::INSTR: {device: meter}
  TCPIP0::127.0.0.1::inst0::INSTR: {device: meter}
  TCPIP0::127.0.0.1::5025::SOCKET: {device: meter}
  GPIB0::9::INSTR: {device: scanner}
