"""What laboratories call things, in English and then Spanish, written apart from the lists of labkit's reader.

Choices are separated by bars. Those after a semicolon are symbols, which are never written without a unit.
"""

HEADINGS = {
    "water_manometer": ("Water manometer|Head loss, water;Δh water|h H2O", "Manómetro de agua;Δh agua|h agua"),
    "mercury_manometer": (
        "Mercury manometer|Head loss, mercury;Δh mercury|h Hg",
        "Manómetro de mercurio;Δh mercurio|h Hg",
    ),
    "inlet_tube": ("Inlet head|Tube 1|Upstream level;h1|H1", "Altura entrada|Piezómetro 1|Tubo 1;h1|H1"),
    "throat_tube": ("Throat head|Tube 2|Throat level;h2|H2", "Altura garganta|Piezómetro 2|Tubo 2;h2|H2"),
    "fitting": ("Fitting|Component|Fitting type", "Accesorio|Elemento|Tipo de accesorio"),
    "target": ("Target|Vane|Deflector|Vane type", "Superficie|Álabe|Deflector|Tipo de superficie"),
    "flow": (
        "Flow|Flow rate|Flowrate|Volume flow rate|Flow rate Q|Measured flow|Water flow|Flowmeter reading|Rotameter"
        "|Volumetric flow;Q|Q|Qv",
        "Caudal|Caudal|Caudal Q|Gasto|Caudal medido|Flujo|Caudalímetro|Rotámetro|Caudal volumétrico;Q|Q",
    ),
    "volume": (
        "Volume|Volume collected|Collected volume|Water collected|Tank volume;V|Vol.",
        "Volumen|Volumen recogido|Volumen aforado|Volumen medido;V|Vol.",
    ),
    "time": (
        "Time|Time to collect|Collection time|Fill time|Time taken;t",
        "Tiempo|Tiempo de llenado|Tiempo de aforo|Tiempo medido;t",
    ),
    "venturi": (
        "Venturi pressure drop|Venturi differential|Venturi manometer|Venturi reading;Venturi dp|Δp Venturi",
        "Diferencia de presión Venturi|Manómetro del Venturi|Lectura Venturi;Δp Venturi|Δh Venturi",
    ),
    "orifice": (
        "Orifice pressure drop|Orifice differential|Orifice manometer|Orifice plate reading;Orifice dp|Δp orifice",
        "Caída de presión en el diafragma|Manómetro placa orificio|Lectura del diafragma;Δp diafragma|Δp orificio",
    ),
    "notch": (
        "Head over notch|Notch level|V-notch head|Weir head|Height above notch;h notch",
        "Altura en el vertedero|Carga sobre el vertedero|Nivel vertedero|Lámina vertedero;h vertedero",
    ),
    "suction": (
        "Suction pressure|Suction|Inlet pressure|Pump inlet pressure|Suction gauge|Suction side pressure"
        ";p1|P1|Ps|p_in|P suction|Pin",
        "Presión de aspiración|Aspiración|Presión de succión|Succión|Presión de entrada|Presion aspiracion"
        ";p1|P1|P asp|Pasp|P entrada|P succión",
    ),
    "vacuum": (
        "Vacuum|Suction vacuum|Vacuum gauge|Inlet vacuum|Vacuum gauge reading",
        "Vacío|Vacuómetro|Vacío en la aspiración|Lectura del vacuómetro|Depresión",
    ),
    "discharge": (
        "Discharge pressure|Delivery pressure|Outlet pressure|Pump outlet pressure|Delivery gauge|Delivery"
        ";p2|P2|Pd|p_out|P discharge|Pout",
        "Presión de impulsión|Impulsión|Presión de descarga|Presión de salida|Manómetro de impulsión|Presion impulsion"
        ";p2|P2|P imp|Pimp|P salida|P descarga",
    ),
    "rise": (
        "Pressure rise|Differential pressure|Pump pressure rise|Pressure difference across pump;Δp pump|Pump dP",
        "Incremento de presión|Presión diferencial|Diferencia de presión en la bomba|Salto de presión;Δp bomba",
    ),
    "head": (
        "Head|Total head|Pump head|Total dynamic head|Manometric head;H|TDH",
        "Altura|Altura manométrica|Altura total|Altura útil|Carga total;H|Hm",
    ),
    "net_head": ("Net head|Effective head|Turbine head;H|Hn", "Altura neta|Salto neto|Salto;H|Hn"),
    "speed": (
        "Speed|Shaft speed|Rotational speed|Speed N|Tachometer|Measured speed;n|N",
        "Velocidad de giro|Revoluciones|Velocidad|Régimen de giro|Tacómetro|Velocidad de rotación;n|N",
    ),
    "nominal_speed": (
        "Nominal speed|Set speed|Speed setting|Target speed;n nominal",
        "Velocidad nominal|Velocidad de consigna|Régimen nominal|Velocidad fijada;n nominal",
    ),
    "torque": (
        "Torque|Shaft torque|Measured torque|Torque T|Dynamometer torque;T|M",
        "Par|Par en el eje|Torque|Momento|Par medido;M|T",
    ),
    "force": (
        "Force|Load|Balance reading|Spring balance|Load cell|Force on arm;F",
        "Fuerza|Balanza|Dinamómetro|Fuerza en el brazo|Célula de carga|Peso;F",
    ),
    "tight": ("Tight side|Tight side tension|Tight side load;F1|T1", "Lado tenso|Fuerza lado tenso|Ramal tenso;F1|T1"),
    "slack": ("Slack side|Slack side tension|Slack side load;F2|T2", "Lado flojo|Fuerza lado flojo|Ramal flojo;F2|T2"),
    "jockey": (
        "Jockey position|Jockey weight distance|Position of sliding weight|Distance of weight|Rider position;x|L",
        "Posición de la pesa|Distancia del contrapeso|Posición del cursor|Distancia de la pesa móvil;x|L",
    ),
    "masses": (
        "Mass|Mass on hanger|Balancing mass|Weights added|Dead weight;m|W",
        "Masa|Masa colgada|Pesas|Masa en el platillo;m|P",
    ),
    "wattmeter_1": ("Wattmeter 1|Wattmeter A|Wattmeter reading 1;W1", "Vatímetro 1|Vatímetro A|Lectura vatímetro 1;W1"),
    "wattmeter_2": ("Wattmeter 2|Wattmeter B|Wattmeter reading 2;W2", "Vatímetro 2|Vatímetro B|Lectura vatímetro 2;W2"),
    "line_voltage": ("Voltage|Supply voltage|Line voltage|Voltmeter;U|V", "Tensión|Voltaje|Tensión de línea;U|V"),
    "line_current": ("Current|Line current|Ammeter;I", "Intensidad|Corriente|Corriente de línea|Amperímetro;I"),
    "shaft_power": (
        "Shaft power|Brake power|Mechanical power|Power at shaft;P shaft|Pshaft",
        "Potencia en el eje|Potencia al freno|Potencia mecánica|Potencia eje;P eje|Peje",
    ),
    "motor_power": (
        "Electrical power|Motor input power|Wattmeter|Electric power|Electrical input;Pel|P elec",
        "Potencia eléctrica|Vatímetro|Potencia eléctrica consumida|Potencia de red;Pel|P eléctrica",
    ),
    "generator_power": (
        "Electrical power|Generator output|Generator power|Electrical output;Pel",
        "Potencia eléctrica|Potencia del generador|Potencia generada;Pel",
    ),
    "voltage": ("Voltage|Motor voltage|Armature voltage;U|V", "Tensión|Voltaje|Tensión del motor;U|V"),
    "current": ("Current|Motor current|Armature current;I", "Intensidad|Corriente|Corriente del motor;I"),
    "turbine_pressure": (
        "Inlet pressure|Turbine inlet pressure|Supply pressure|Pressure|Inlet gauge|Gauge pressure;p|p1|P in",
        "Presión de entrada|Presión|Presión a la entrada|Manómetro|Presión entrada turbina;p|p1|P entrada",
    ),
    "draft_tube": (
        "Draft tube pressure|Draught tube pressure|Draft tube gauge",
        "Presión en el tubo de aspiración|Presión tubo de aspiración|Presión tubo difusor",
    ),
    "vanes": (
        "Guide vane opening|Guide vanes|Wicket gate opening|Gate opening|Opening|Vane setting|Guide vane position",
        "Apertura del distribuidor|Distribuidor|Apertura|Posición del distribuidor|Grado de apertura|Álabes guía",
    ),
    "needle": (
        "Spear valve opening|Needle position|Nozzle opening|Spear setting|Opening|Spear position",
        "Apertura del inyector|Posición de la aguja|Inyector|Apertura|Apertura de la tobera|Posición",
    ),
    "flap": (
        "Nozzle opening|Guide vane opening|Opening|Flap position|Vane setting",
        "Apertura del inyector|Apertura|Posición del álabe|Apertura de la tobera",
    ),
    "blades": (
        "Runner blade setting|Blade setting|Runner blades|Blade pitch|Runner opening",
        "Álabes del rodete|Posición de las palas|Apertura del rodete|Calado del rodete",
    ),
    "drop": (
        "Pressure drop|Differential pressure|Pressure difference|Manometer reading|Differential gauge;Δp|dp|DP",
        "Caída de presión|Presión diferencial|Diferencia de presión|Manómetro diferencial;Δp|dp|ΔP",
    ),
    "upstream": (
        "Upstream pressure|Upstream|Upstream tapping|Inlet pressure;p1|P1",
        "Presión aguas arriba|Aguas arriba|Presión de entrada|Toma de entrada;p1|P1",
    ),
    "downstream": (
        "Downstream pressure|Downstream|Downstream tapping|Outlet pressure;p2|P2",
        "Presión aguas abajo|Aguas abajo|Presión de salida|Toma de salida;p2|P2",
    ),
    "upstream_tube": (
        "Upstream piezometer|Upstream level|Piezometer 1;h1|H1",
        "Piezómetro aguas arriba|Altura aguas arriba|Piezómetro 1;h1|H1",
    ),
    "downstream_tube": (
        "Downstream piezometer|Downstream level|Piezometer 2;h2|H2",
        "Piezómetro aguas abajo|Altura aguas abajo|Piezómetro 2;h2|H2",
    ),
    "sweep": ("Sweep|Series|Run|Trial", "Serie|Barrido|Ensayo|Tanda"),
    "arrangement": (
        "Arrangement|Configuration|Mode|Connection|Set-up",
        "Configuración|Acoplamiento|Montaje|Disposición|Conexión",
    ),
    "suction_valve": (
        "Suction valve position|Valve position|Inlet valve setting|Suction valve",
        "Posición de la válvula|Válvula de aspiración|Posición válvula aspiración",
    ),
    "valve_angle": (
        "Suction valve angle|Valve angle|Inlet valve angle|Butterfly valve angle",
        "Ángulo de la válvula|Ángulo válvula aspiración|Ángulo de cierre|Ángulo",
    ),
    "target_flow": ("Target flow|Set flow|Nominal flow", "Caudal objetivo|Caudal de consigna|Caudal fijado"),
    "barometer": (
        "Barometer|Atmospheric pressure|Barometric pressure;p atm",
        "Barómetro|Presión atmosférica|Presión barométrica;Patm",
    ),
    "air_temperature": ("Air temperature|Room temperature", "Temperatura ambiente|Temperatura del aire"),
    "temperature": (
        "Water temperature|Temperature|Water temp.;T water",
        "Temperatura del agua|Temperatura|Temp. agua;T agua",
    ),
    "efficiency": ("Efficiency|Calculated efficiency;η|Eff.", "Rendimiento|Eficiencia;η|Rend."),
    "hydraulic_power": ("Hydraulic power|Water power;Ph", "Potencia hidráulica;Ph"),
    "velocity": ("Velocity|Mean velocity|Pipe velocity;v", "Velocidad media|Velocidad del agua;v"),
    "number": ("No.|Point|Reading|#|Test no.|Sl. No.|Obs", "Nº|Punto|Medida|Lectura|N.º|Medición"),
    "clock": ("Time of day|Clock|Timestamp", "Hora|Hora de la medida"),
    "notes": ("Notes|Comments|Remarks|Observations", "Observaciones|Notas|Comentarios"),
    "operator": ("Operator|Read by|Initials", "Operador|Alumno|Anotado por"),
    "sound": ("Sound level|Noise", "Ruido|Nivel sonoro"),
}

PHRASES = {
    "elbow": ("Elbow|90° elbow|Standard elbow", "Codo|Codo de 90°|Codo corto"),
    "mitre": ("Mitre|Mitre bend|Miter", "Inglete|Codo a inglete"),
    "expansion": ("Expansion|Sudden enlargement", "Ensanchamiento|Expansión brusca"),
    "contraction": ("Contraction|Sudden contraction", "Contracción|Estrechamiento brusco|Reducción"),
    "plate": ("Flat plate|Flat|Plate 90°", "Placa plana|Plana|Disco"),
    "cone": ("Cone 120°|120° cone", "Cono de 120°|Cónica 120º"),
    "cup": ("Hemisphere|Hemispherical cup|Cup", "Semiesfera|Hemisférica|Copa"),
    "title": (
        "Fluid Mechanics Laboratory|ME 342 Lab 4: data sheet|Hydraulic machines, experiment 3|Observation table",
        "Laboratorio de Mecánica de Fluidos|Práctica 4: toma de datos|Máquinas Hidráulicas, curso 2024/25",
    ),
    "byline": ("Group:,B2|Date:,12/03/2025|Bench,3", "Grupo:,B2|Fecha:,12/03/2025|Banco,3"),
    "note": ("steady|needle flickers|ok|read twice|some noise", "estable|la aguja oscila|ok|leído dos veces|ruido"),
    "footer": (
        "Checked by the demonstrator|Note: gauges were bled before the test|End of test",
        "Revisado por el profesor|Nota: se purgaron los manómetros antes del ensayo|Fin del ensayo",
    ),
    "sheet": ("Sheet1|Data|Readings|Raw data", "Hoja1|Datos|Medidas|Lecturas"),
    "maker": ("Manufacturer's curve|Catalogue data|Data sheet", "Curva del fabricante|Datos de catálogo|Catálogo"),
    "worked": ("Results|Calculations|Worked results", "Resultados|Cálculos|Tabla de resultados"),
    "model": ("Theoretical prediction|Model|CFD prediction", "Predicción teórica|Modelo|Simulación"),
    "measured": ("Measurements|Test readings|Experimental data", "Medidas|Datos experimentales|Lecturas del ensayo"),
    "in": ("in", "en"),
    "absolute": ("abs|absolute", "abs|absoluta"),
    "temperature": ("Water temperature", "Temperatura del agua"),
    "arrangements": (
        "A,B,series,parallel|Pump A,Pump B,Series,Parallel|Pump 1,Pump 2,In series,In parallel",
        "A,B,serie,paralelo|Bomba A,Bomba B,Serie,Paralelo|Bomba 1,Bomba 2,En serie,En paralelo",
    ),
    "direction": ("Direction", "Sentido"),
    "directions": ("rising,falling|up,down|increasing,decreasing", "subida,bajada|ascendente,descendente"),
}

SUMMARIES = {"en": ("Mean", "Average", "Max"), "es": ("Media", "Promedio", "Máximo")}
THROTTLES = {
    "en": ("Delivery valve", "Throttle opening", "Valve opening"),
    "es": ("Válvula de impulsión", "Apertura de la válvula", "Válvula de regulación"),
}
DIMENSIONS = {
    "inlet_diameter": ("Inlet pipe diameter", "Diámetro de entrada"),
    "outlet_diameter": ("Outlet pipe diameter", "Diámetro de salida"),
    "pipe_diameter": ("Pipe bore", "Diámetro interior"),
    "torque_arm": ("Arm length", "Brazo"),
}
